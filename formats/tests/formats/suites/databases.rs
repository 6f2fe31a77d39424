//! GeoPackages and other SQLite files.

use std::fs;

use odlift_core::LinkId;
use odlift_formats::*;
use serde_json::json;

use super::files::geopackage_blob;
use super::{assert_at, read, zones};
use crate::support::*;

fn geopackage(folder: &Folder) -> Source {
    let [south, north] = [[5e5, 5.8e6], [5e5, 5.801e6]];
    let [line, first, second] = [&[south, north][..], &[south], &[north]].map(geopackage_blob);
    let sql = format!(
        "CREATE TABLE gpkg_contents (table_name);
         CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
         INSERT INTO gpkg_spatial_ref_sys VALUES (9, 'EPSG', 32633, 'undefined');
         CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id);
         INSERT INTO gpkg_geometry_columns VALUES ('roads', 'geom', 'GEOMETRY', 9), ('nodes', 'geom', 'POINT', 9);
         CREATE TABLE roads (fid, geom, link_id, a_node, b_node, capacity);
         INSERT INTO roads VALUES (1, {line}, 'main', 1, 2, 900.5);
         CREATE TABLE nodes (fid, geom, node_id, is_centroid);
         INSERT INTO nodes VALUES (1, {first}, 1, 1), (2, {second}, 2, 0);
         CREATE TABLE am (link_id, count); INSERT INTO am VALUES ('main', 10);
         CREATE TABLE pm (link_id, count); INSERT INTO pm VALUES ('main', 20);
         CREATE TABLE evening (link_id, count);
         CREATE VIEW day AS SELECT link_id, 30 AS count FROM am"
    );
    folder.database("model.gpkg", &sql)
}

#[test]
fn links_and_nodes_are_found_among_the_layers() {
    let data = clean(read_network(&geopackage(&Folder::new()), None));
    assert_eq!(links(&data.network, &["capacity"]), ["main 1>2 900.5"]);
    assert_eq!(zones(&data), ["1@1"]);
    assert_at(lines(&data)[0][0], [15.0, 52.350_293], 1e-6);
}

#[test]
fn of_layers_that_could_each_be_meant_the_user_chooses() {
    let folder = Folder::new();
    let source = geopackage(&folder);
    let network = read(&source).value.network;
    let of_layer = |name| read_counts(&source.clone().with(options(json!({"layer": name}))), &network);
    assert_refused(read_counts(&source, &network), &["`am`, `pm`", "choose with `layer`"]);
    assert_eq!(counted(&clean(of_layer("PM"))), ["[0] 20"]);
    assert_refused(of_layer("night"), &["no layer `night`", "`roads`"]);
    assert_refused(of_layer("evening"), &["`evening` has no rows"]);
    assert_refused(of_layer("day"), &["`day` is a view"]);
    let text = folder.file("c.csv", "link_id,count\nmain,1\n").with(options(json!({"layer": "am"})));
    assert_refused(read_counts(&text, &network), &["`layer` has no effect"]);
}

#[test]
fn a_database_and_its_folder_are_left_as_they_were() {
    let (folder, name) =
        (Folder::new(), if cfg!(windows) { "100% #1.sqlite" } else { "what? 100% #1.sqlite" });
    let source = folder.database(name, "CREATE TABLE t (o, d, trips); INSERT INTO t VALUES (1, 2, 3)");
    rusqlite::Connection::open(folder.path(name))
        .unwrap()
        .pragma_update(None, "journal_mode", "WAL")
        .unwrap();
    let before = fs::read(folder.path(name)).unwrap();
    assert_eq!(cells_of(&source), ["1>2 3"]);
    assert_eq!(fs::read(folder.path(name)).unwrap(), before);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn the_edits_of_a_program_that_has_it_open_are_seen() {
    let folder = Folder::new();
    let source = folder.database("m.sqlite", "CREATE TABLE t (o, d, trips); INSERT INTO t VALUES (1, 2, 3)");
    let editor = rusqlite::Connection::open(folder.path("m.sqlite")).unwrap();
    editor.execute_batch("PRAGMA journal_mode = WAL; UPDATE t SET trips = 4").unwrap();
    assert_eq!(cells_of(&source), ["1>2 4"]);
}

#[test]
fn a_name_is_only_a_name_and_nothing_is_computed() {
    let table = r#""t"" WHERE 0; --""#;
    let sql = format!(
        r#"CREATE TABLE {table} (o, d, trips, "x"" FROM y", twice AS (2 * trips)); INSERT INTO {table} VALUES (1, 2, 3, 4)"#
    );
    let folder = Folder::new();
    let source = folder.database("m.sqlite", &sql);
    assert_eq!(cells_of(&source), ["1>2 3"]);
    let computed = source.with(options(json!({"columns": {"trips": "twice"}})));
    assert_refused(read_labelled_matrix(&computed), &["`twice` is `(computed)`"]);
}

#[test]
fn a_database_that_is_damaged_or_over_a_limit_is_refused() {
    let folder = Folder::new();
    geopackage(&folder);
    let cut = folder.file("cut.gpkg", &fs::read(folder.path("model.gpkg")).unwrap()[..5000]);
    assert_refused(read_network(&cut, None), &["cut.gpkg", "cannot be read"]);
    let endless =
        folder.database("model.gpkg", "UPDATE roads SET geom = x'47500001000000000102000000FFFFFFFF'");
    assert_refused(read_network(&endless, None), &["the shape of row 1 is damaged"]);
    let columns: String = (0..1100).map(|at| format!(", c{at}")).collect();
    let sql = format!("CREATE TABLE t (a, b{columns}); INSERT INTO t (a, b) VALUES (1, 2)");
    assert_refused(read_network(&folder.database("wide.sqlite", &sql), None), &["limit of 1024"]);
}

#[test]
fn a_written_geopackage_reads_back() {
    let folder = Folder::new();
    let data = read(&geopackage(&folder)).value;
    let row = vec![Field::Text("x"), Field::Text("y"), Field::Number(0.1 + 0.2)];
    let layer = Features {
        name: "flows",
        columns: vec!["from_node", "to_node", "flow"],
        rows: vec![(vec![LinkId::new(0)], row)],
    };
    let mut bytes = Vec::new();
    write_geopackage(&mut bytes, &[layer], &data.background.geography.lines(&data.network)).unwrap();
    let again = clean(read_network(&folder.file("results.gpkg", bytes), None));
    assert_eq!(links(&again.network, &["flow"]), ["1 x>y 0.30000000000000004"]);
    assert_eq!(lines(&again), lines(&data));
}
