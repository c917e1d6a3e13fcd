//! Has paths planned away from the control thread.

use std::borrow::Cow;

use crate::base::{Chair, Errand, Errands, Grid, Pose};
use crate::drive::perception::Survey;
use crate::drive::planning::{Effort, Leg, Stretch, plan};
use crate::map::world::World;

/// A path, with the index of the goal that it leads to.
pub type Found = Option<(usize, Vec<Stretch>)>;

/// What a route is planned on.
pub enum Floor<'a> {
    Map(&'a World),
    Seen(Grid),
}

impl<'a> Floor<'a> {
    /// It takes a while for what was seen.
    pub fn world(self) -> Cow<'a, World> {
        match self {
            Self::Map(map) => Cow::Borrowed(map),
            Self::Seen(grid) => Cow::Owned(World::new(grid, Vec::new())),
        }
    }
}

/// To the first goal that there is a path to, on what the lidar has shown.
pub fn to_first(
    errands: &Errands,
    (survey, chair): (&Survey, Chair),
    from: Pose,
    legs: Vec<Leg<'static>>,
    effort: Effort,
) -> Errand<Found> {
    let grid = survey.grid();
    errands.begin(move || {
        let world = Floor::Seen(grid).world();
        legs.iter().enumerate().find_map(|(index, leg)| Some((index, plan(&world, &chair, from, leg, effort)?)))
    })
}
