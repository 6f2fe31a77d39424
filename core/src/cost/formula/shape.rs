//! A formula with one link's parameters folded in. Most come to BPR's shape, however they are written.

use super::term::{Function, Operator, Term, constant};
use crate::cost::Curve;
use crate::portable::pow;

/// `base + delay · (flow · scale)^power`. A constant has no `delay`.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    base: f64,
    delay: f64,
    scale: f64,
    power: f64,
}

impl Shape {
    /// The shape of `term`, if it has one that plainly keeps the contract of a cost function.
    pub fn of(term: &Term, parameters: &[f64]) -> Option<Self> {
        let is_sound = |shape: &Self| {
            [shape.base, shape.delay, shape.scale, shape.power].iter().all(|x| x.is_finite() && *x >= 0.0)
        };
        Self::fold(term, parameters).filter(is_sound)
    }

    pub fn curve(self) -> Curve {
        Curve::power(self.base, self.delay, self.scale, self.power)
    }

    pub fn curvature(self, flow: f64) -> f64 {
        self.curve().curvature_of_power(self.power, flow)
    }

    pub fn integral(self, flow: f64) -> f64 {
        flow * (self.base + (self.curve().at(flow).time - self.base) / (self.power + 1.0))
    }

    fn flat(base: f64) -> Self {
        Self { base, delay: 0.0, scale: 1.0, power: 1.0 }
    }

    fn level(self) -> Option<f64> {
        (self.delay == 0.0).then_some(self.base)
    }

    fn fold(term: &Term, parameters: &[f64]) -> Option<Self> {
        let fold = |term| Self::fold(term, parameters);
        match term {
            Term::Number(number) => Some(Self::flat(*number)),
            Term::Parameter(index) => Some(Self::flat(parameters[*index])),
            Term::Flow => Some(Self { delay: 1.0, ..Self::flat(0.0) }),
            Term::Call(function, inner) => {
                let inner = fold(inner)?;
                match (inner.level(), function) {
                    (Some(level), _) => Some(Self::flat(function.of(constant(level)).time)),
                    (None, Function::Negate) => inner.times(-1.0),
                    (None, Function::Sqrt) => inner.raised(0.5),
                    (None, _) => None,
                }
            }
            Term::Pair(operator, sides) => match [fold(&sides[0]), fold(&sides[1])] {
                both if *operator == Operator::Multiply
                    && both.iter().flatten().any(|side| side.level() == Some(0.0)) =>
                {
                    Some(Self::flat(0.0))
                }
                [left, right] => left?.joined(*operator, right?),
            },
            Term::If(parts) => {
                let test = fold(&parts[0])?.level().filter(|test| !test.is_nan())?;
                fold(&parts[if test != 0.0 { 1 } else { 2 }])
            }
        }
    }

    fn joined(self, operator: Operator, other: Self) -> Option<Self> {
        match (operator, self.level(), other.level()) {
            (_, Some(a), Some(b)) => Some(Self::flat(operator.of(constant(a), constant(b)).time)),
            (Operator::Add, Some(level), None) => Some(Self { base: other.base + level, ..other }),
            (Operator::Add, None, Some(level)) => Some(Self { base: self.base + level, ..self }),
            (Operator::Subtract, ..) => self.joined(Operator::Add, other.times(-1.0)?),
            (Operator::Multiply, Some(level), None) => other.times(level),
            (Operator::Multiply, None, Some(level)) => self.times(level),
            (Operator::Divide, None, Some(level)) => self.times(level.recip()),
            (Operator::Power, None, Some(level)) => self.raised(level),
            _ => None,
        }
    }

    fn times(self, factor: f64) -> Option<Self> {
        factor.is_finite().then_some(Self { base: self.base * factor, delay: self.delay * factor, ..self })
    }

    fn raised(self, exponent: f64) -> Option<Self> {
        if exponent == 0.0 {
            return Some(Self::flat(1.0));
        } else if exponent == 1.0 {
            return Some(self);
        }
        // The factor goes under the power, where a large capacity cannot overflow.
        (self.base == 0.0 && self.delay > 0.0 && exponent > 0.0).then(|| Self {
            base: 0.0,
            delay: 1.0,
            scale: self.scale * pow(self.delay, self.power.recip()),
            power: self.power * exponent,
        })
    }
}
