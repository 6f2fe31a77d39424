//! A GeoJSON FeatureCollection. In messages, a feature's number stands for its line.

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::{Map, Value as Json};

use super::{Cell, Layer, Record, Shape, check_size};
use crate::crs::is_on_globe;
use crate::log::{Log, WHOLE_FILE};

#[derive(Deserialize)]
struct Collection {
    features: Vec<Feature>,
    /// The standard has dropped this, but GIS programs write it for any system other than WGS 84.
    #[serde(default)]
    crs: Json,
}

#[derive(Deserialize)]
struct Feature {
    id: Option<Json>,
    properties: Option<Map<String, Json>>,
    #[serde(default)]
    geometry: Json,
    /// Esri's own JSON has these in the place of properties.
    attributes: Option<IgnoredAny>,
}

/// Heads the features' own ids, which count only where no property holds any.
pub(crate) const FEATURE_ID: &str = "(feature id)";

pub(super) fn read(text: &str, log: &mut Log) -> Option<Layer> {
    let Collection { features, crs } = match serde_json::from_str(text) {
        Ok(collection) => collection,
        Err(error) => {
            return log.fail(
                error.line(),
                format!("this is not a GeoJSON FeatureCollection ({error}); export it again"),
            );
        }
    };
    if features.first().is_some_and(|first| first.attributes.is_some() && first.properties.is_none()) {
        return log.fail(WHOLE_FILE, "this is Esri's JSON; export the layer as GeoJSON or a GeoPackage");
    }
    log.file().name += " feature";
    let (mut layer, mut columns, count) = (Layer::default(), FxHashMap::default(), features.len());
    for (index, Feature { id, properties, geometry, .. }) in features.into_iter().enumerate() {
        let mut cells = Vec::new();
        for (name, json) in properties.into_iter().flatten().chain(id.map(|id| (FEATURE_ID.to_owned(), id))) {
            let column = *columns.entry(name).or_insert_with_key(|name| {
                layer.header.push(name.clone());
                layer.header.len() - 1
            });
            log.accept(check_size(count, layer.header.len()))?;
            cells.resize(layer.header.len(), Cell::Blank);
            cells[column] = cell(json);
        }
        let shape = shape(&geometry).unwrap_or_else(|| {
            log.fault(
                "geometry",
                index + 1,
                "the geometry's coordinates are not pairs of numbers; export the file again",
            );
            Shape::None
        });
        layer.records.push(Record { line: index + 1, cells, shape });
    }
    layer.records.iter_mut().for_each(|record| record.cells.resize(layer.header.len(), Cell::Blank));
    let are_degrees = layer.records.iter().all(|record| match &record.shape {
        Shape::Point(point) => is_on_globe(*point),
        Shape::Line(line) => line.iter().copied().all(is_on_globe),
        _ => true,
    });
    layer.crs = crs["properties"]["name"].as_str().or(are_degrees.then_some("EPSG:4326")).map(String::from);
    Some(layer)
}

fn shape(geometry: &Json) -> Option<Shape> {
    let number = |json: &Json| json.as_f64().or_else(|| json.as_str()?.trim().parse().ok());
    let point = |json: &Json| Some([number(&json[0])?, number(&json[1])?]);
    let points = |json: &Json| json.as_array()?.iter().map(point).collect::<Option<Vec<_>>>();
    let coordinates = &geometry["coordinates"];
    Some(match geometry["type"].as_str() {
        _ if geometry.is_null() => Shape::None,
        Some("LineString") if coordinates.as_array().is_some_and(Vec::is_empty) => Shape::Other,
        Some("Point") if coordinates[0].is_null() && coordinates[1].is_null() => Shape::None,
        Some("Point") => Shape::of_points(&[point(coordinates)?]),
        Some("MultiPoint") => Shape::of_points(&points(coordinates)?),
        Some("LineString") => Shape::of_lines(vec![points(coordinates)?]),
        Some("MultiLineString") => {
            Shape::of_lines(coordinates.as_array()?.iter().map(points).collect::<Option<_>>()?)
        }
        _ => Shape::Other,
    })
}

fn cell(json: Json) -> Cell {
    match json {
        Json::Null => Cell::Blank,
        Json::String(text) => Cell::of(&text),
        Json::Number(number) if number.is_f64() => number.as_f64().map_or(Cell::Blank, Cell::Number),
        other => Cell::of(&other.to_string()),
    }
}
