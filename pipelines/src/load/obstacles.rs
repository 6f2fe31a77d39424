//! The least that stands between two zones which no route joins.

use std::collections::VecDeque;

use odlift_core::Cell;

/// Enough pairs to find the cause, and few enough to take no time.
const TRACED_PAIRS: usize = 20;

/// A move to the place with this number, and what forbids it, if anything does.
pub(super) type Move<Obstacle> = (usize, Option<Obstacle>);

/// A few of `cells`, evenly spread.
pub(super) fn traced(cells: &[Cell]) -> impl Iterator<Item = &Cell> {
    cells.iter().step_by(cells.len().div_ceil(TRACED_PAIRS).max(1))
}

/// The obstacles on a way that has the fewest, from one of the `first` moves to one of the `places` that `is_goal`.
pub(super) fn fewest<Obstacle>(
    places: usize,
    first: Vec<Move<Obstacle>>,
    moves_from: impl Fn(usize) -> Vec<Move<Obstacle>>,
    is_goal: impl Fn(usize) -> bool,
) -> Vec<Obstacle> {
    // Free moves go to the front, so each place is first reached past the fewest obstacles.
    let offer = |waiting: &mut VecDeque<_>, from: Option<usize>, moves: Vec<Move<Obstacle>>| {
        for (to, obstacle) in moves {
            match obstacle {
                None => waiting.push_front((from, to, obstacle)),
                Some(_) => waiting.push_back((from, to, obstacle)),
            }
        }
    };
    let (mut waiting, mut arrivals) = (VecDeque::new(), Vec::from_iter((0..places).map(|_| None)));
    offer(&mut waiting, None, first);
    while let Some((from, place, obstacle)) = waiting.pop_front() {
        if arrivals[place].is_some() {
            continue;
        }
        arrivals[place] = Some((from, obstacle));
        if is_goal(place) {
            let (mut obstacles, mut last) = (Vec::new(), Some(place));
            while let Some((from, obstacle)) = last.and_then(|place| arrivals[place].take()) {
                obstacles.extend(obstacle);
                last = from;
            }
            return obstacles;
        }
        offer(&mut waiting, Some(place), moves_from(place));
    }
    Vec::new()
}
