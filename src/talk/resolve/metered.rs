//! The world as one search sees it: every look at it is paid for from one budget.
//!
//! Invariant: once the budget is overdrawn, looks find nothing and loops end. What was found until then may lack the
//! very reading that was meant, so it is thrown away.

use std::ops::Deref;

use crate::base::{Budget, Chair, Point, Pose};
use crate::map::world::{SpotId, World};

/// For one reading of one sentence. A step is about one look along one way.
pub const MOST_STEPS: u64 = 10_000_000;
/// What dearer looks cost, in steps.
const STEPS_AN_OUTLINE: usize = 10;
const STEPS_A_FIX: usize = 40;
/// So many items of a plain list are passed over in one step.
const ITEMS_A_STEP: usize = 8;

pub struct Metered<'a> {
    world: &'a World,
    pub budget: Budget,
}

impl Deref for Metered<'_> {
    type Target = World;

    fn deref(&self) -> &World {
        self.world
    }
}

impl<'a> Metered<'a> {
    pub fn new(world: &'a World) -> Self {
        Self::within(world, MOST_STEPS)
    }

    pub fn within(world: &'a World, steps: u64) -> Self {
        Self { world, budget: Budget::of(steps) }
    }

    /// Pays for one pass over a list.
    pub fn scan(&self, items: usize) -> bool {
        self.budget.spend(1 + items / ITEMS_A_STEP)
    }

    pub fn shortest_way(&self, from: SpotId, to: SpotId) -> Option<(f64, Vec<SpotId>)> {
        self.topology.shortest_way(from, to, &self.budget)
    }

    pub fn spot_at(&self, point: Point) -> Option<SpotId> {
        let is_paid = self.budget.spend(STEPS_A_FIX) && self.scan(self.topology.spots().len());
        is_paid.then(|| self.world.spot_at(point))?
    }

    /// What cannot be paid for counts as contact.
    pub fn outline_clearance(&self, chair: &Chair, pose: Pose, enough: f64) -> f64 {
        if self.budget.spend(STEPS_AN_OUTLINE) { self.field.outline_clearance(chair, pose, enough) } else { 0.0 }
    }
}
