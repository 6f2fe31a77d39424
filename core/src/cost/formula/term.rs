//! The tree of a formula, and its value and derivative by flow in one pass.

use std::cmp::Ordering;

use crate::cost::Cost;
use crate::cost::curve::{LARGEST_WHOLE_POWER, LEAST_RATIO};
use crate::portable::{exp, ln, pow};

/// Two slopes that cancel to within this share of either have left only rounding, which may be negative.
const CANCELLED: f64 = 1e-14;

#[derive(Clone, Debug)]
pub(super) enum Term {
    Number(f64),
    Flow,
    Parameter(usize),
    Call(Function, Box<Term>),
    Pair(Operator, Box<[Term; 2]>),
    If(Box<[Term; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Function {
    Negate,
    Exp,
    Ln,
    Sqrt,
    Trunc,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    /// True in the first, second or third case: where the left side is less, equal or greater.
    Compare([bool; 3]),
}

pub(super) fn constant(time: f64) -> Cost {
    Cost { time, slope: 0.0 }
}

impl Term {
    /// The term's value as `time`, and its derivative by flow as `slope`.
    #[inline(always)]
    pub fn at(&self, parameters: &[f64], flow: f64) -> Cost {
        // Half of a tree is leaves, which are spared a call.
        match *self {
            Self::Number(number) => constant(number),
            Self::Flow => Cost { time: flow, slope: 1.0 },
            Self::Parameter(index) => constant(parameters[index]),
            _ => self.branch_at(parameters, flow),
        }
    }

    fn branch_at(&self, parameters: &[f64], flow: f64) -> Cost {
        match self {
            Self::Call(function, inner) => function.of(inner.at(parameters, flow)),
            Self::Pair(operator, sides) => {
                operator.of(sides[0].at(parameters, flow), sides[1].at(parameters, flow))
            }
            Self::If(parts) => match parts[0].at(parameters, flow).time {
                test if test.is_nan() => constant(test),
                test => parts[if test != 0.0 { 1 } else { 2 }].at(parameters, flow),
            },
            Self::Number(_) | Self::Flow | Self::Parameter(_) => unreachable!("`at` takes the leaves"),
        }
    }
}

/// The chain rule. What does not depend on the flow has no slope, even where `outer` is infinite.
fn chained(inner_slope: f64, outer: impl FnOnce() -> f64) -> f64 {
    if inner_slope == 0.0 { 0.0 } else { inner_slope * outer() }
}

fn net(one: f64, other: f64) -> f64 {
    let sum = one + other;
    if sum.abs() < CANCELLED * one.abs() { 0.0 } else { sum }
}

impl Function {
    #[inline]
    pub fn of(self, Cost { time: x, slope }: Cost) -> Cost {
        match self {
            Self::Negate => Cost { time: -x, slope: -slope },
            Self::Exp => {
                let time = exp(x);
                Cost { time, slope: chained(slope, || time) }
            }
            Self::Ln => Cost { time: ln(x), slope: chained(slope, || x.recip()) },
            Self::Sqrt => {
                let time = x.sqrt();
                let root = if time == 0.0 { LEAST_RATIO.sqrt() } else { time };
                Cost { time, slope: chained(slope, || 0.5 / root) }
            }
            Self::Trunc => constant(x.trunc()),
        }
    }
}

impl Operator {
    #[inline]
    pub fn of(self, a: Cost, b: Cost) -> Cost {
        match self {
            Self::Add => Cost { time: a.time + b.time, slope: net(a.slope, b.slope) },
            Self::Subtract => Cost { time: a.time - b.time, slope: net(a.slope, -b.slope) },
            // A false comparison switches a branch off, also at that branch's pole.
            Self::Multiply if a == constant(0.0) || b == constant(0.0) => constant(0.0),
            Self::Multiply => Cost {
                time: a.time * b.time,
                slope: net(chained(a.slope, || b.time), chained(b.slope, || a.time)),
            },
            Self::Divide => {
                let time = a.time / b.time;
                Cost { time, slope: chained(net(a.slope, chained(b.slope, || -time)), || b.time.recip()) }
            }
            Self::Power => power(a, b),
            // At a tie, the slope is that towards more flow.
            Self::Min | Self::Max => match (a.time, a.slope).partial_cmp(&(b.time, b.slope)) {
                Some(order) if (order == Ordering::Less) == (self == Self::Min) => a,
                Some(_) => b,
                None => constant(f64::NAN),
            },
            Self::Compare(cases) => constant(match a.time.partial_cmp(&b.time) {
                Some(order) => f64::from(cases[(order as isize + 1) as usize]),
                None => f64::NAN,
            }),
        }
    }
}

fn power(base: Cost, exponent: Cost) -> Cost {
    let (x, p) = (base.time, exponent.time);
    let whole = p as u8;
    if f64::from(whole) == p && (1.0..=LARGEST_WHOLE_POWER).contains(&p) && exponent.slope == 0.0 {
        let lower = (1..whole).fold(1.0, |product, _| product * x);
        return Cost { time: lower * x, slope: chained(base.slope, || p * lower) };
    }
    let time = pow(x, p);
    let by_base = || if x == 0.0 && p < 1.0 { p * pow(LEAST_RATIO, p - 1.0) } else { p * pow(x, p - 1.0) };
    let by_base = chained(base.slope, || if x.is_normal() { p * time / x } else { by_base() });
    Cost { time, slope: net(by_base, chained(exponent.slope, || chained(time, || ln(x)))) }
}
