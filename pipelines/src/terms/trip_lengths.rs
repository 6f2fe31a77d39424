//! The term `trip_lengths`.

use odlift_core::LengthBand;
use odlift_core::objective::{self, ObjectiveTerm};

use super::{Basis, Kind, Weighted, weighted};
use crate::load::{Observations, Reader};

weighted! {
    /// The misses on the shares of trips by length.
    TripLengths, dispersion: 1.0
}

impl Kind for TripLengths {
    fn table(&self) -> Option<&'static str> {
        Some("The shares of trips by length: `from`, `to`, `share`.")
    }

    fn read(&self, reader: &mut Reader<'_>) {
        let read = reader.read("trip_lengths", |source, _| odlift_formats::read_trip_lengths(source));
        let has_length = |link| reader.network.attribute(link, "length").is_some_and(|length| length > 0.0);
        if !reader.shelf.put(read.unwrap_or_default()).is_empty() && !reader.network.links().any(has_length) {
            let message = "the links have no `length`; add that column to the network";
            reader.findings.refuse(reader.plan, "trip_lengths", message);
        }
    }

    fn fitted(&self, observations: &Observations) -> Option<usize> {
        Some(observations.of_terms.rows::<LengthBand>().len())
    }

    fn build(&self, basis: &Basis<'_>) -> Box<dyn ObjectiveTerm> {
        let (demand, bands) = (&basis.problem.prior.demand, basis.problem.observations.of_terms.rows());
        let distances = basis.distances.expect("loading refuses bands without lengths");
        Box::new(objective::TripLengths::new(demand, distances, bands, self.weighting()))
    }
}
