//! Saves the map of a guided tour.

use std::path::PathBuf;

use anyhow::Result;

use super::Run;
use crate::io::storage::{MapFiles, new_map_path};
use crate::session::{Tour, TouredMap};
use crate::talk::language::Phrase;

impl Run<'_, '_> {
    /// Once the chair stands. A tour that cannot be saved is kept, and can go on.
    pub(super) fn finish_tour(&mut self) -> Result<()> {
        let (now, is_idle) = (self.session.now(), self.session.is_idle());
        let Some(tour) = self.session.tour.as_mut().filter(|tour| tour.is_over && is_idle) else { return Ok(()) };
        tour.is_over = false;
        let Some((path, map)) = save(tour) else {
            return self.equipment.log.say(now, Phrase::MapFailed, &[]);
        };
        (self.schedule.is_tour_saved, self.schedule.reload) = (true, Some((path, map.pose)));
        let log = &mut self.equipment.log;
        map.unplaced.iter().try_for_each(|name| log.say(now, Phrase::NotPlaced, &[("words", name)]))?;
        log.say(now, Phrase::MapSaved, &[])
    }

    /// When the run ends, or is given another map, in the middle of a tour.
    pub(super) fn rescue_tour(&self) {
        if let Some(tour) = self.session.tour.as_ref().filter(|_| !self.schedule.is_tour_saved) {
            tracing::warn!("the tour was not over; saving what it has covered");
            self.equipment.shutdown.without_hurry(|| save(tour));
        }
    }
}

fn save(tour: &Tour) -> Option<(PathBuf, TouredMap)> {
    let saved = tour.map().and_then(|map| {
        let path = new_map_path()?;
        MapFiles::create(&path, &map.grid, &map.annotations).map(|_| (path, map))
    });
    match &saved {
        Ok((path, _)) => tracing::info!("the tour's map is {0}; next time give `--map {0}`", path.display()),
        Err(error) => tracing::error!("the tour's map: {error:#}"),
    }
    saved.ok()
}
