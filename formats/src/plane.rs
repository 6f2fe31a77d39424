//! Points and lines, in the units of their coordinates.

pub(crate) type Point = [f64; 2];

pub(crate) fn distance([x, y]: Point, [u, v]: Point) -> f64 {
    (x - u).hypot(y - v)
}

pub(crate) fn length(line: &[Point]) -> f64 {
    line.windows(2).map(|ends| distance(ends[0], ends[1])).sum()
}

/// West, east, south and north.
pub(crate) fn bounds(points: impl Iterator<Item = Point>) -> [f64; 4] {
    let nothing = [f64::INFINITY, f64::NEG_INFINITY, f64::INFINITY, f64::NEG_INFINITY];
    points.fold(nothing, |[west, east, south, north], [x, y]| {
        [west.min(x), east.max(x), south.min(y), north.max(y)]
    })
}

/// In degrees, clockwise from north.
pub(crate) fn bearing([x, y]: Point, [u, v]: Point) -> f64 {
    (u - x).atan2(v - y).to_degrees()
}

pub(crate) fn angle_between(one: f64, other: f64) -> f64 {
    ((one - other + 180.0).rem_euclid(360.0) - 180.0).abs()
}
