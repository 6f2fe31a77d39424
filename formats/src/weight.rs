//! How far a row is to be trusted, which cells and observations state alike.

use crate::keys::{SD, WEIGHT};
use crate::table::{Key, Row};

/// The row's `weight`, or 1 / `sd`².
pub(crate) fn own_weight(row: &mut Row) -> Option<f64> {
    match (row.number(&WEIGHT), row.amount(&SD).map(|sd| 1.0 / (sd * sd))) {
        (Some(_), Some(_)) => row.reject(&SD, "the row has a `weight` too, so leave one of them blank"),
        (_, Some(f64::INFINITY)) => row.reject(&SD, "give a positive standard deviation, or leave it blank"),
        (weight, from_sd) => weight.or(from_sd),
    }
}

/// Which of the two a message about the row's weight should name.
pub(crate) fn weight_key(row: &Row) -> &'static Key {
    if row.get(&SD).is_some() { &SD } else { &WEIGHT }
}
