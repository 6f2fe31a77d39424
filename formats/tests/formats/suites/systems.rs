//! Coordinate systems. The expected longitudes and latitudes are PROJ's.

use odlift_formats::*;
use serde_json::json;

use super::files::{DEGREES, utm};
use super::{assert_at, read};
use crate::support::*;

/// About two metres.
const TOLERANCE: f64 = 2e-5;

fn layer(folder: &Folder, crs: &str, [x, y]: [f64; 2]) -> Source {
    folder.shapefile("links", "A,B\n1,2\n", &[&[[x, y], [x + 1.0, y]]], crs)
}

fn esri(datum: &str, spheroid: &str, projection: &str, parameters: &str, unit: &str) -> String {
    let parameter = |pair: &str| format!(r#"PARAMETER["{}],"#, pair.replace('=', "\","));
    let parameters: String = parameters.split_whitespace().map(parameter).collect();
    let degrees = DEGREES.replace("D_WGS_1984", datum).replace("6378137.0,298.257223563", spheroid);
    format!(r#"PROJCS["Grid",{degrees},PROJECTION["{projection}"],{parameters}UNIT["Unit",{unit}]]"#)
}

#[test]
fn a_code_in_any_spelling_or_a_proj_string_names_a_system() {
    for (crs, point, expected) in [
        ("EPSG:32633", [4e5, 5.8e6], [13.532_122, 52.341_175]),
        ("+proj=utm +zone=33 +datum=WGS84", [4e5, 5.8e6], [13.532_122, 52.341_175]),
        ("27700", [5.3e5, 1.8e5], [-0.128_354, 51.503_991]),
        ("urn:ogc:def:crs:EPSG::2263", [9.9e5, 2e5], [-73.979_258, 40.715_629]),
        ("epsg:900913", [1.5e6, 6.9e6], [13.474_729, 52.548_962]),
        ("EPSG:2056", [2.6e6, 1.2e6], [7.438_632, 46.951_083]),
    ] {
        let folder = Folder::new();
        let source = layer(&folder, DEGREES, point).with(options(json!({"crs": crs})));
        assert_at(lines(&clean(read_network(&source, None)))[0][0], expected, TOLERANCE);
    }
}

#[test]
fn a_prj_file_gives_its_unit_and_the_shift_of_its_datum() {
    const GRS_80: &str = "6378137.0,298.257222101";
    let long_island = "False_Easting=984250 False_Northing=0 Central_Meridian=-74 Standard_Parallel_1=41.0333333333333 \
                       Standard_Parallel_2=40.6666666666667 Latitude_Of_Origin=40.1666666666667";
    let britain = "False_Easting=400000 False_Northing=-100000 Central_Meridian=-2 Scale_Factor=0.9996012717 \
                   Latitude_Of_Origin=49";
    let greece =
        "False_Easting=500000 False_Northing=0 Central_Meridian=24 Scale_Factor=0.9996 Latitude_Of_Origin=0";
    for (prj, point, expected) in [
        (utm(), [4e5, 5.8e6], [13.532_122, 52.341_175]),
        (
            esri(
                "D_North_American_1983",
                GRS_80,
                "Lambert_Conformal_Conic",
                long_island,
                "0.304800609601219",
            ),
            [9.9e5, 2e5],
            [-73.979_258, 40.715_629],
        ),
        (
            esri("D_OSGB_1936", "6377563.396,299.3249646", "Transverse_Mercator", britain, "1"),
            [5.3e5, 1.8e5],
            [-0.128_354, 51.503_991],
        ),
        (
            esri("D_GGRS_1987", GRS_80, "Transverse_Mercator", greece, "1"),
            [4.76e5, 4.2e6],
            [23.728_533, 37.949_872],
        ),
    ] {
        let data = clean(read_network(&layer(&Folder::new(), &prj, point), None));
        assert_at(lines(&data)[0][0], expected, TOLERANCE);
    }
}

#[test]
fn a_files_system_that_is_unfit_is_warned_of_and_the_users_is_refused() {
    let (folder, point) = (Folder::new(), [4e5, 5.8e6]);
    for (crs, cause) in [
        (DEGREES.to_owned(), "does not fit the nodes' coordinates"),
        (utm().replace("Transverse_Mercator", "Potato"), "no projection that odlift knows"),
        ("EPSG:1".to_owned(), "neither a known EPSG code"),
        ("EPSG:4807".to_owned(), "prime meridian"),
        ("PROJCS[".repeat(5000), "limits of size and nesting"),
        (r#"A["]","#.repeat(9000), "limits of size and nesting"),
    ] {
        let source = layer(&folder, &crs, point);
        let loaded = read(&source);
        assert_warns(&loaded, &[cause, "set `crs`"]);
        assert_eq!(lines(&loaded.value)[0][0], point);
        assert_refused(read_network(&source.with(options(json!({"crs": crs}))), None), &[cause]);
    }
}

#[test]
fn a_datum_without_a_known_shift_is_warned_of() {
    let prj = utm().replace("D_WGS_1984", "D_Local").replace("6378137.0,298.257223563", "6378388.0,297.0");
    assert_warns(&read(&layer(&Folder::new(), &prj, [4e5, 5.8e6])), &["no shift", "`+towgs84`"]);
}
