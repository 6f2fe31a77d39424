//! The readers where classes and periods are declared, without which many columns and files are passed over.

use std::sync::{Arc, LazyLock};

use odlift_formats::*;

use crate::files::Files;
use crate::readers::{accepted, observations_in};

/// Four roads meet at node 5, and the southern one is for cars alone.
const CROSSROADS: &str = "link_id,from_node,to_node,capacity,free_flow_time,directed,allowed_uses
n,1,5,1800,1.5,false,
e,2,5,900,2,false,
s,3,5,600,3,false,car
w,4,5,1200,1,false,
==> nodes <==
node_id,x,y
1,10,50.01
2,10.01,50
3,10,49.99
4,9.99,50
5,10,50
==> keys <==
{\"crs\": \"EPSG:4326\"}";

static ROADS: LazyLock<NetworkData> = LazyLock::new(|| {
    let files = Files::of(CROSSROADS.as_bytes());
    let links = files.source().against(declared(false));
    read_network(&links, files.other("nodes").as_ref()).expect("the crossroads are sound").value
});

/// Two classes and two periods, which the links' files know by their starts unless they `are_numbered`.
fn declared(are_numbered: bool) -> Arc<Background> {
    let period = |(name, hour, number): (&str, u32, u64)| DeclaredPeriod {
        name: name.to_owned(),
        hours: 2.0,
        start: (!are_numbered).then_some(60 * hour),
        number: are_numbered.then_some(number),
    };
    let mut background = Background::default();
    background.declared = Declared {
        classes: ["car", "truck"].map(|name| (name.to_owned(), name.to_owned())).to_vec(),
        periods: [("am", 7, 1), ("night", 23, 2)].map(period).to_vec(),
        preload: Some(true),
    };
    Arc::new(background)
}

/// The files are read as a folder.
pub fn network(bytes: &[u8]) -> bool {
    let files = Files::of(bytes);
    let read = |are_numbered| accepted(read_network(&files.folder().against(declared(are_numbered)), None));
    read(false).is_some() | read(true).is_some()
}

/// Observations or trips, which may be between the sectors in a file `sectors`.
pub fn data(bytes: &[u8]) -> bool {
    let (files, network) = (Files::of(bytes), &ROADS.network);
    let source = &files.source().against(ROADS.background.clone());
    let sectors = files.other("sectors").and_then(|sectors| accepted(read_sectors(&sectors, network)));
    observations_in(source, network)
        | accepted(read_matrix(source, network)).is_some()
        | sectors.is_some_and(|sectors| accepted(read_od_counts(source, network, Some(&sectors))).is_some())
}
