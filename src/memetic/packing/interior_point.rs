//! The parts of a primal-dual interior-point method for a chain of stages with two states.

use crate::thief::segment::larger;

/// A variable strictly between two bounds, with their multipliers.
#[derive(Clone, Copy)]
pub(super) struct Bounded {
    /// Its distance from the lower bound, and from the upper one.
    pub(super) room: [f64; 2],
    pub(super) duals: [f64; 2],
    step: f64,
    dual_steps: [f64; 2],
}

/// For the primal and the dual step: the largest share of a value that a whole step takes away.
pub(super) type Shrinkage = [f64; 2];

impl Bounded {
    pub(super) fn new(room: [f64; 2], barrier: f64) -> Self {
        Self {
            room,
            duals: room.map(|room| barrier / room),
            step: 0.0,
            dual_steps: [0.0; 2],
        }
    }

    /// The slope and the curvature of its barrier.
    #[inline]
    pub(super) fn barrier(&self, barrier: f64) -> (f64, f64) {
        let ([low, high], duals) = (self.room, self.duals);
        let inverse = 1.0 / (low * high);
        (
            barrier * (low - high) * inverse,
            (duals[0] * high + duals[1] * low) * inverse,
        )
    }

    #[inline]
    pub(super) fn plan(&mut self, step: f64, barrier: f64, shrinkage: &mut Shrinkage) {
        self.step = step;
        for (side, step) in [step, -step].into_iter().enumerate() {
            let (inverse, dual) = (1.0 / self.room[side], self.duals[side]);
            self.dual_steps[side] = (barrier - dual * step) * inverse - dual;
            shrinkage[0] = larger(shrinkage[0], -step * inverse);
            shrinkage[1] = larger(shrinkage[1], -self.dual_steps[side] / dual);
        }
    }

    /// Returns its part of the duality gap.
    #[inline]
    pub(super) fn advance(&mut self, length: f64, dual_length: f64) -> f64 {
        self.room[0] += length * self.step;
        self.room[1] -= length * self.step;
        self.duals[0] += dual_length * self.dual_steps[0];
        self.duals[1] += dual_length * self.dual_steps[1];
        self.room[0] * self.duals[0] + self.room[1] * self.duals[1]
    }
}

/// A quadratic in the steps of the load and the clock: the cost of the rest of the trip.
#[derive(Clone, Copy)]
pub(super) struct CostToGo {
    pub(super) hessian: [[f64; 2]; 2],
    pub(super) gradient: [f64; 2],
}

/// The step of the load or the clock grows by `shift`, less `compliance` times its price.
#[derive(Clone, Copy, Default)]
pub(super) struct Response {
    shift: f64,
    compliance: f64,
    /// The price's coefficients of the two steps before that, and its constant.
    price: [f64; 3],
}

impl CostToGo {
    /// Minimises over the response of the step `axis`, going backwards.
    #[inline(always)]
    pub(super) fn pass(&mut self, axis: usize, shift: f64, compliance: f64) -> Response {
        let (other, [own, cross]) = (1 - axis, [axis, 1 - axis].map(|to| self.hessian[axis][to]));
        let kept = 1.0 / (1.0 + compliance * own);
        self.hessian[other][other] -= compliance * cross * cross * kept;
        self.gradient[other] += cross * kept * (shift - compliance * self.gradient[axis]);
        self.gradient[axis] = kept * (self.gradient[axis] + own * shift);
        self.hessian[axis] = self.hessian[axis].map(|entry| entry * kept);
        self.hessian[other][axis] = self.hessian[axis][other];
        let [by_load, by_clock] = self.hessian[axis];
        Response {
            shift,
            compliance,
            price: [by_load, by_clock, self.gradient[axis]],
        }
    }
}

impl Response {
    /// Goes forwards, and returns the price.
    #[inline(always)]
    pub(super) fn apply(self, axis: usize, steps: &mut [f64; 2]) -> f64 {
        let price = self.price[0] * steps[0] + self.price[1] * steps[1] + self.price[2];
        steps[axis] += self.shift - self.compliance * price;
        price
    }
}
