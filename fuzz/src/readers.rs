//! The readers of files. Each must answer with a sound value, or with faults that say something.

use std::sync::LazyLock;

use odlift_core::Network;
use odlift_formats::*;

use crate::files::Files;

/// What observations and matrices are read against. Links `b` and `c` run in parallel, and `d` runs both ways.
const TOWN: &str = "link_id,from_node,to_node,capacity,free_flow_time,directed
a,1,2,1800,1.5,true
b,2,3,900,2,true
c,2,3,600,3,true
d,3,4,1200,0.25,false
==> nodes <==
node_id,x,y
1,10,50
2,10.01,50
3,10.01,50.01
4,10.02,50.01
==> keys <==
{\"crs\": \"EPSG:4326\"}";

static ROADS: LazyLock<NetworkData> = LazyLock::new(|| {
    let files = Files::of(TOWN.as_bytes());
    read_network(&files.source(), files.other("nodes").as_ref()).expect("the town is sound").value
});

pub fn accepted<T>(answer: Result<Loaded<T>>) -> Option<T> {
    answer
        .inspect_err(|faults| assert!(!faults.is_empty(), "a refusal without a reason"))
        .ok()
        .map(|loaded| loaded.value)
}

fn against_roads(files: &Files) -> Source {
    files.source().against(ROADS.background.clone())
}

fn network_in(files: &Files) -> bool {
    accepted(read_network(&files.source(), files.other("nodes").as_ref())).is_some()
}

/// Each cell by its zones' ids.
fn cells(matrix: &LabelledMatrix) -> Vec<(&str, &str, u64)> {
    let id = |zone: odlift_core::ZoneId| matrix.zones()[zone.index()].as_str();
    let mut cells: Vec<_> = matrix
        .cells()
        .iter()
        .map(|cell| (id(cell.origin), id(cell.destination), cell.trips.to_bits()))
        .collect();
    cells.sort_unstable();
    cells
}

/// A matrix that is accepted must also survive one of the suites' formats, by turns.
fn matrix_in(files: &Files, turn: usize) -> bool {
    use MatrixFormat::*;
    accepted(read_matrix(&against_roads(files), &ROADS.network));
    let Some(matrix) = accepted(read_labelled_matrix(&files.source())) else { return false };
    assert!(matrix.cells().iter().all(|cell| cell.trips >= 0.0 && cell.trips.is_finite()));
    let (name, format) =
        [("mtx", Visum), ("mtx", VisumSquare), ("311", Emme), ("tuba", Tuba), ("parquet", Parquet)][turn % 5];
    let is_plain = matrix.zones().len() < 100
        && matrix.zones().iter().all(|id| id.parse::<u32>().is_ok_and(|number| number > 0));
    let mut bytes = Vec::new();
    if is_plain
        && matrix.total() > 0.0
        && matrix.total() < 1e300
        && write_matrix(&mut bytes, &matrix, format).is_ok()
    {
        let again = read_labelled_matrix(&files.add(&format!("again.{name}"), &bytes))
            .expect("what we write is read");
        let mut expected = cells(&matrix);
        expected.retain(|&(.., trips)| trips != 0);
        assert!(cells(&again.value) == expected || !again.warnings.is_empty(), "{format:?} gave other cells");
    }
    true
}

pub fn network(bytes: &[u8]) -> bool {
    network_in(&Files::of(bytes))
}

pub fn matrix(bytes: &[u8]) -> bool {
    matrix_in(&Files::of(bytes), bytes.len())
}

/// For a format that may hold links as well as trips.
pub fn table(bytes: &[u8]) -> bool {
    let files = Files::of(bytes);
    network_in(&files) | matrix_in(&files, bytes.len())
}

pub fn observations(bytes: &[u8]) -> bool {
    let files = Files::of(bytes);
    observations_in(&against_roads(&files), &ROADS.network)
}

pub fn observations_in(source: &Source, network: &Network) -> bool {
    accepted(read_counts(source, network)).is_some()
        | accepted(read_screenlines(source, network)).is_some()
        | accepted(read_trip_ends(source, network)).is_some()
        | accepted(read_trip_lengths(source)).is_some()
        | accepted(read_turns(source, network)).is_some()
        | accepted(read_journeys(source, network)).is_some()
        | accepted(read_sectors(source, network)).is_some()
        | accepted(read_corrections(source, network)).is_some()
        | accepted(read_od_counts(source, network, None)).is_some()
        | accepted(read_od_shares(source, network, None)).is_some()
}
