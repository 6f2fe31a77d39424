//! The kinds of error that can make a model miss a count, and how large each usually is.

use std::ops::{Index, IndexMut, Range};

/// Where a kind of error lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Source {
    /// In the prior.
    Matrix,
    /// In the roads' times, or the choice between routes.
    Roads,
    /// In the counts themselves.
    Counters,
}

macro_rules! kinds {
    ($($kind:ident: $source:ident, $name:literal, $usual:literal, $looseness:literal, $words:literal;)*) => {
        /// An error of known shape and unknown size.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum ErrorKind {
            $(#[doc = $words] $kind,)*
        }

        impl ErrorKind {
            /// Every kind, those of the matrix first.
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            /// The name under which its standard deviation is reported.
            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            /// What errs, in plain words.
            pub fn description(self) -> &'static str {
                [$($words),*][self as usize]
            }

            pub(crate) fn source(self) -> Source {
                [$(Source::$source),*][self as usize]
            }

            /// Its variance before any count is seen.
            pub(crate) fn usual(self) -> f64 {
                [$($usual),*][self as usize]
            }

            /// The variance of the logarithm of its variance, about the usual one.
            pub(crate) fn looseness(self) -> f64 {
                [$($looseness),*][self as usize]
            }
        }
    };
}

kinds! {
    Matrix: Matrix, "matrix_sd", 0.01, 1.0, "the whole matrix";
    Origins: Matrix, "origin_sd", 0.02, 1.0, "all trips from a zone";
    Destinations: Matrix, "destination_sd", 0.02, 1.0, "all trips to a zone";
    Zones: Matrix, "zone_sd", 0.06, 1.0, "a zone's trips, at both ends";
    NearbyZones: Matrix, "nearby_zones_sd", 0.02, 1.0, "the trips of neighbouring zones";
    Sectors: Matrix, "sector_pair_sd", 0.04, 1.0, "the trips between two parts of the region";
    Lengths: Matrix, "length_band_sd", 0.01, 1.0, "trips of about the same length";
    Roughness: Matrix, "roughness_sd", 0.02, 1.0, "how far cells stand out from a gravity model of the prior";
    Parts: Matrix, "class_or_period_sd", 0.01, 1.0, "all trips of one class, or of one period";
    PartEnds: Matrix, "class_or_period_zone_sd", 0.01, 1.0, "a zone's trips of one class, or of one period";
    Cells: Matrix, "cell_sd", 0.06, 1.0, "a single cell";
    SmallCells: Matrix, "small_cell_sd", 0.1, 1.0, "a cell of typical size; smaller ones err more";
    StatedCells: Matrix, "stated_cell_sd_factor", 1.0, 0.001, "cells with a weight of their own, as a multiple of what it says";
    RoadTimes: Roads, "road_time_sd", 0.02, 3.0, "the time of a road of average length";
    RoadClasses: Roads, "road_class_sd", 0.003, 3.0, "the time of all roads of one type or size";
    Detours: Roads, "route_choice_sd", 0.02, 3.0, "the choice between routes of like cost";
    Poisson: Counters, "count_poisson_sd", 0.0005, 3.0, "a count of average size; the error grows as its root";
    Relative: Counters, "count_relative_sd", 0.0007, 3.0, "any count, in proportion to it";
    Flat: Counters, "count_constant_sd", 0.0002, 3.0, "any count, as a share of the average one";
    Journeys: Counters, "journey_time_sd", 0.01, 6.0, "the measured time of a journey";
}

impl ErrorKind {
    pub(crate) fn of_matrix() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|kind| kind.source() == Source::Matrix)
    }
}

/// A variance for each kind of error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sizes([f64; ErrorKind::ALL.len()]);

impl Sizes {
    pub fn usual() -> Self {
        Self(std::array::from_fn(|kind| ErrorKind::ALL[kind].usual()))
    }

    /// The variance of each column, where `kinds` has the columns of each kind in turn.
    pub fn of_columns(&self, kinds: &[(ErrorKind, Range<usize>)]) -> Vec<f64> {
        kinds.iter().flat_map(|(kind, columns)| columns.clone().map(|_| self[*kind])).collect()
    }

    /// With the prior's variances divided by `strength`.
    pub fn with_prior_strength(mut self, strength: f64) -> Self {
        ErrorKind::of_matrix().for_each(|kind| self[kind] /= strength);
        self
    }
}

impl Index<ErrorKind> for Sizes {
    type Output = f64;

    fn index(&self, kind: ErrorKind) -> &f64 {
        &self.0[kind as usize]
    }
}

impl IndexMut<ErrorKind> for Sizes {
    fn index_mut(&mut self, kind: ErrorKind) -> &mut f64 {
        &mut self.0[kind as usize]
    }
}
