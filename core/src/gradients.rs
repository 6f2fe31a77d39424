//! Preconditioned conjugate gradients for A x = b. The caller has A and the preconditioner M, and says when to stop.

use crate::vectors::{add_scaled, dot};

pub(crate) struct ConjugateGradients {
    /// x.
    pub solution: Vec<f64>,
    /// r = b − A x.
    pub residual: Vec<f64>,
    /// Where x moves next.
    pub direction: Vec<f64>,
    /// rᵀ M⁻¹ r.
    pub size: f64,
}

impl ConjugateGradients {
    /// Starts at x = 0. `preconditioned` is M⁻¹ `right`.
    pub fn new(preconditioned: Vec<f64>, right: Vec<f64>) -> Self {
        let size = dot(&right, &preconditioned);
        Self { solution: vec![0.0; right.len()], residual: right, direction: preconditioned, size }
    }

    /// Goes to the minimum along the direction, whose `product` with A this is.
    pub fn advance(&mut self, product: &[f64]) {
        let length = self.size / dot(&self.direction, product);
        add_scaled(&mut self.solution, length, &self.direction);
        add_scaled(&mut self.residual, -length, product);
    }

    /// Finds the next direction. `preconditioned` is M⁻¹ r.
    pub fn turn(&mut self, mut preconditioned: Vec<f64>) {
        let size = dot(&self.residual, &preconditioned);
        add_scaled(&mut preconditioned, size / self.size, &self.direction);
        (self.direction, self.size) = (preconditioned, size);
    }
}
