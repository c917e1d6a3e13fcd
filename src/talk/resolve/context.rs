//! What the outcome of a step depends on, besides the traveller.

use super::metered::Metered;
use crate::base::Chair;
use crate::talk::language::{Action, SpatialAction, Step, Travel};

pub struct StepContext<'a> {
    pub world: &'a Metered<'a>,
    pub chair: &'a Chair,
    /// The step after this one.
    pub next: Option<&'a Step>,
}

impl StepContext<'_> {
    pub fn is_last(&self) -> bool {
        self.next.is_none_or(|next| *next == Step::Act(Action::Stop))
    }
}

/// What the close reading's relations take an action of a description for.
pub fn step_of(action: &SpatialAction) -> Step {
    match action {
        SpatialAction::Literal(step) => step.clone(),
        SpatialAction::Stop => Step::Act(Action::Stop),
        _ => Step::Travel(Travel::Onward),
    }
}
