//! The guided tour: scans and names are gathered while the chair is shown round, and made into a map at the end.

use anyhow::{Result, ensure};

use crate::base::{Grid, Point, Pose, Scan};
use crate::map::mapping::{Mapper, Mark};
use crate::map::world::{Annotations, Correction, Landmark, LandmarkKind, Lesson, World};
use crate::talk::language::{Location, Teaching};
use crate::talk::resolve::pointed_at;

#[derive(Default)]
pub struct Tour {
    mapper: Mapper,
    reckoned: Pose,
    /// Where each name was given; none for a corridor.
    notes: Vec<(Mark, Option<Teaching>)>,
    is_full: bool,
    pub is_over: bool,
}

pub struct TouredMap {
    pub grid: Grid,
    pub annotations: Annotations,
    /// Where the chair is in it.
    pub pose: Option<Pose>,
    /// Names that were given off the floor that the lidar saw.
    pub unplaced: Vec<String>,
}

impl Tour {
    /// True at the moment that no more can be taken in.
    pub fn see(&mut self, reckoned: Pose, scan: &Scan) -> bool {
        self.reckoned = reckoned;
        !self.mapper.add(reckoned, scan) && !std::mem::replace(&mut self.is_full, true)
    }

    /// The chair trails behind, often still in the doorway, so a name is for where the guide stands.
    pub fn note(&mut self, teaching: Option<Teaching>, guide: Option<Point>) {
        let at = Pose::new(guide.unwrap_or(self.reckoned.position), self.reckoned.heading);
        self.notes.extend(self.mapper.mark(at).map(|mark| (mark, teaching)));
    }

    pub fn notes(&self) -> usize {
        self.notes.len()
    }

    pub fn take_note_back(&mut self) {
        self.notes.pop();
    }

    pub fn map(&self) -> Result<TouredMap> {
        let built = self.mapper.build()?;
        let corridors = self.notes.iter().filter(|(_, teaching)| teaching.is_none());
        let corrections = corridors.map(|(mark, _)| (Correction::Corridor, built.pose_of(*mark).position)).collect();
        let mut annotations = Annotations { corrections, ..Annotations::default() };
        let mut world = World::annotated(built.grid.clone(), annotations.clone());
        ensure!(world.graph.node_count() > 0, "the map has no floor that is wide enough to drive on");
        for (pose, Teaching { name, location }) in
            self.notes.iter().filter_map(|(mark, teaching)| Some((built.pose_of(*mark), teaching.as_ref()?)))
        {
            let (kind, position) = match pointed_at(&world, pose, location) {
                // "This is the fridge" is said beside it.
                Some((LandmarkKind::Object, _)) if *location == Location::Here => (LandmarkKind::Object, pose.position),
                found => found.unwrap_or((LandmarkKind::Room, pose.position)),
            };
            let landmark = Landmark::new(vec![name.clone()], kind, position);
            world = world.taught(&[Lesson::Learn(landmark.clone())]);
            annotations.landmarks.push(landmark);
        }
        let mut unplaced = Vec::new();
        // One name that lies off the floor must not keep the map from loading.
        while let Some(stray) = World::annotated(built.grid.clone(), annotations.clone()).stray_landmark() {
            unplaced.extend(annotations.landmarks.remove(stray).names);
        }
        let pose = self.mapper.mark(self.reckoned).map(|mark| built.pose_of(mark));
        Ok(TouredMap { grid: built.grid, annotations, pose, unplaced })
    }
}
