//! Numbers as people write them: either decimal mark, and thousands separators.

/// The decimal mark of a table. The other one may separate thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub fn decimal(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    pub fn thousands(self) -> char {
        if self == Self::Point { ',' } else { '.' }
    }

    /// The number that `text` spells under this mark. It may be infinite, but is never NaN.
    #[inline]
    pub fn parse(self, text: &str) -> Option<f64> {
        let plain = if self == Self::Point || !text.contains('.') { text.parse::<f64>().ok() } else { None };
        plain.or_else(|| self.parse_formatted(text)).filter(|number| !number.is_nan())
    }

    fn parse_formatted(self, text: &str) -> Option<f64> {
        let (sign, rest) = match text.strip_prefix(['-', '\u{2212}']) {
            Some(rest) => (-1.0, rest),
            None => (1.0, text.strip_prefix('+').unwrap_or(text)),
        };
        if !rest.starts_with(|first: char| first.is_ascii_digit() || first == self.decimal()) {
            return None;
        }
        let (whole, fraction) = rest.split_once(self.decimal()).unwrap_or((rest, ""));
        let separators = [self.thousands(), ' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '\u{2019}'];
        if !whole.is_empty() && !is_digits(whole) && !separators.iter().any(|&mark| is_grouped(whole, mark)) {
            return None;
        }
        format!("{}.{fraction}", whole.replace(separators, ""))
            .parse::<f64>()
            .ok()
            .map(|number| sign * number)
    }
}

/// The number that `text` spells, for a table whose decimal mark is not known yet.
pub(crate) fn under_either_mark(text: &str) -> Option<f64> {
    Mark::Point.parse(text).or_else(|| Mark::Comma.parse(text))
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `text` is digits in groups of three, or in India's groups of two and a last of three.
pub(crate) fn is_grouped(text: &str, separator: char) -> bool {
    let mut groups = text.split(separator);
    let (Some(first), Some(last)) = (groups.next(), groups.next_back()) else { return false };
    let has_size = |group: &str, size| group.len() == size && is_digits(group);
    let middle_has_size = |size| groups.clone().all(|group| has_size(group, size));
    (1..=3).any(|size| has_size(first, size))
        && !first.starts_with('0')
        && has_size(last, 3)
        && (middle_has_size(3) || (separator == ',' && middle_has_size(2)))
}

/// What the cells of a table say about its decimal mark.
#[derive(Default)]
pub(crate) struct Clues {
    point: usize,
    comma: usize,
    /// The first cell like `1,234`, and the first like `1.234`, each with its line and column.
    pub either_comma: Option<(String, usize, usize)>,
    pub either_point: Option<(String, usize, usize)>,
}

impl Clues {
    pub fn add(&mut self, text: &str, line: usize, column: usize) {
        if !text.contains(['.', ',']) {
            return;
        }
        match (Mark::Point.parse(text), Mark::Comma.parse(text)) {
            (Some(_), None) => self.point += 1,
            (None, Some(_)) => self.comma += 1,
            (Some(_), Some(_)) => {
                let first = if text.contains(',') { &mut self.either_comma } else { &mut self.either_point };
                first.get_or_insert_with(|| (text.to_owned(), line, column));
            }
            (None, None) => {}
        }
    }

    /// Whether enough cells have spoken that a stray one cannot decide.
    pub fn are_enough(&self) -> bool {
        self.point + self.comma >= 1000
    }

    /// The mark of the majority. The cells of a minority then fail as numbers, each with its place.
    pub fn mark(&self) -> Option<Mark> {
        (self.point + self.comma > 0).then_some(if self.comma > self.point {
            Mark::Comma
        } else {
            Mark::Point
        })
    }
}

/// The upper one, if there are two.
pub(crate) fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> = values.collect();
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}
