//! What the conversation has been about.

use super::plan::Plan;
use super::response::Awaited;
use crate::base::Pose;

#[derive(Clone, Default)]
pub struct Memory {
    /// The route last read back or driven, and how many of its stops have been reached.
    pub route: Option<(Plan, usize)>,
    /// A place that was only asked about since.
    pub topic: Option<Plan>,
    /// The last utterance was a bare "no"; the correction may follow.
    pub has_objected: bool,
    /// Where the last ride began.
    pub origin: Option<Pose>,
    /// A name that the chair lacks, and was promised the way to.
    pub wanted_name: Option<String>,
}

impl Memory {
    pub fn note(&mut self, awaited: &Awaited) {
        match awaited {
            Awaited::Yes(plan) => {
                // A place that the chair has a name for is another wish, not the way that it asked for.
                let is_by_name =
                    plan.steps.len() == 2 && plan.steps[0].as_mark().is_some_and(|(_, place)| place.is_named());
                self.wanted_name.take_if(|_| is_by_name);
                (self.route, self.topic) = (Some((plan.clone(), 0)), None);
            }
            Awaited::Topic(plan) => self.topic = Some(plan.clone()),
            Awaited::Way(name) => (self.wanted_name, self.topic) = (Some(name.clone()), None),
            _ => {}
        }
    }

    /// After a long silence only the way back, and a ride that was broken off, are still of interest.
    pub fn lapse(&mut self, has_ride: bool) {
        (self.topic, self.has_objected) = (None, false);
        if !has_ride {
            (self.route, self.wanted_name) = (None, None);
        }
    }
}
