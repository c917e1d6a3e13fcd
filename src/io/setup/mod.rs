//! Setting a building up: a draft that is edited, checked and undone, and reaches the map's files only when it is saved.
//!
//! Invariant: a draft always makes a map that loads, and a save never rewrites what the rider has taught.

mod changes;
mod draft;
mod edit;
mod floor_plan;
mod reach;

pub use draft::chair_fits;
pub use edit::Edit;
pub use reach::survey_rooms;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use draft::Draft;

use super::storage::{DEMO_MAP, Entry, MapFiles, Masks, Notebook, is_route_graph, load_world, new_map_path};
use crate::base::{Chair, Pose};
use crate::map::world::{Annotations, Lesson, World};

const MOST_UNDOS: usize = 100;
const MOST_CELLS_KEPT: usize = 200_000_000;

pub struct Editor {
    chair: Chair,
    /// The map that the chair runs on.
    map: Option<PathBuf>,
    /// Its files as they were read, if it has any that can be rewritten.
    files: Option<MapFiles>,
    saved: Option<Draft>,
    /// The newest comes last, and `world` is made from it.
    drafts: Vec<Draft>,
    world: Option<World>,
    /// The chair's odometry when the drafts' positions last held.
    reckoned: Pose,
}

impl Editor {
    pub fn open(map: Option<&Path>, chair: Chair) -> Result<Self> {
        let own = map.filter(|map| *map != Path::new(DEMO_MAP) && !is_route_graph(map));
        let files = own.map(MapFiles::read).transpose()?;
        let contents = |map: &Path| match &files {
            Some(files) => files.contents(map),
            None => load_world(map).map(|world| {
                let grid = world.walls().grid().clone();
                let annotations =
                    Annotations { landmarks: world.landmarks, zones: world.zones, ..Annotations::default() };
                (grid, annotations, Masks::default())
            }),
        };
        let saved = map.map(contents).transpose()?.map(|contents| Draft::of(contents, true));
        let world = saved.as_ref().map(|draft| draft.world(&chair)).transpose()?;
        let (map, drafts) = (map.map(Path::to_owned), Vec::from_iter(saved.clone()));
        Ok(Self { chair, map, files, drafts, saved, world, reckoned: Pose::default() })
    }

    pub fn draft(&self) -> Option<&Draft> {
        self.drafts.last()
    }

    /// Where a save goes; none if that would be a new file.
    pub fn path(&self) -> Option<&Path> {
        self.map.as_deref().filter(|_| self.files.is_some())
    }

    /// A position that was set moves on with the chair, until it is saved.
    pub fn follow(&mut self, reckoned: Pose) {
        let step = std::mem::replace(&mut self.reckoned, reckoned).step_to(reckoned);
        self.drafts.iter_mut().flat_map(|draft| &mut draft.position).for_each(|pose| *pose = pose.then(step));
    }

    /// Whether a save would put a newly loaded building in the place of the one that the chair has.
    pub fn replaces_a_building(&self) -> bool {
        self.files.is_some() && self.draft().is_some_and(|draft| !draft.is_same_building)
    }

    pub fn can_undo(&self) -> bool {
        self.drafts.len() > 1
    }

    pub fn has_changes(&self) -> bool {
        self.draft().is_some_and(|draft| !self.saved.as_ref().is_some_and(|saved| saved.is_same_as(draft)))
    }

    pub fn has_previous(&self) -> bool {
        self.path().is_some_and(|path| matches!(MapFiles::previous(path), Ok(Some(_))))
    }

    /// Read afresh, as the rider may be teaching meanwhile.
    fn lessons(&self, draft: &Draft) -> Result<Vec<Lesson>> {
        let map = self.map.as_deref().filter(|_| draft.is_same_building || self.files.is_some());
        map.map_or(Ok(Vec::new()), |map| Ok(Notebook::of(map)?.lessons))
    }

    /// How the building differs from the draft: what is on offer, and what has been settled.
    pub fn changes(&self) -> Result<Vec<Entry>> {
        self.draft().map_or(Ok(Vec::new()), |draft| draft.changes(self.map.as_deref()))
    }

    /// The draft with the changes that are confirmed, and what the rider has taught.
    pub fn world(&self) -> Result<Option<World>> {
        let Some((world, draft)) = self.world.as_ref().zip(self.draft()) else { return Ok(None) };
        Ok(Some(draft.changed(self.map.as_deref(), world)?.taught(&self.lessons(draft)?)))
    }

    /// Nothing changes if it fails.
    pub fn apply(&mut self, edit: Edit) -> Result<()> {
        let mut draft = match edit {
            Edit::Undo => {
                ensure!(self.can_undo(), "there is nothing to undo");
                self.world = Some(self.drafts[self.drafts.len() - 2].world(&self.chair)?);
                self.drafts.pop();
                return Ok(());
            }
            Edit::Discard => {
                return Self::open(self.map.as_deref(), self.chair)
                    .map(|fresh| *self = Self { reckoned: self.reckoned, ..fresh });
            }
            Edit::Restore => {
                let earlier = self.path().and_then(|path| Some((path, MapFiles::previous(path).transpose()?)));
                let (path, previous) = earlier.context("there is no earlier save")?;
                Draft::of(previous?.contents(path)?, true)
            }
            Edit::Change(verdict) => {
                let mut draft = self.draft().context("load a floor plan or a map first")?.clone();
                draft.judge(self.map.as_deref(), verdict).map(|()| draft)?
            }
            edit => {
                let wall = if let Edit::Wall { from, to } = edit { Some([from, to]) } else { None };
                let mut draft = edit.applied_to(self.draft(), self.world.as_ref(), &self.chair)?;
                wall.map(|wall| draft.overrule(self.map.as_deref(), wall)).transpose()?;
                draft
            }
        };
        if let Some(path) = self.path().filter(|_| !draft.is_same_building) {
            // It must not come by the masks of the building that it replaces.
            draft.masks.named = draft.masks.names_at(path);
        }
        self.world = Some(draft.world(&self.chair)?);
        let most = (MOST_CELLS_KEPT / draft.grid.cells().len()).clamp(2, MOST_UNDOS);
        self.drafts.push(draft);
        self.drafts.drain(..self.drafts.len().saturating_sub(most));
        Ok(())
    }

    /// Gives the map's path, and the chair's position if that was set.
    pub fn save(&mut self) -> Result<(PathBuf, Option<Pose>)> {
        let draft = self.draft().context("there is no building to save yet")?.clone();
        let (path, lessons) = match self.path() {
            Some(path) => {
                ensure!(
                    Some(MapFiles::read(path)?) == self.files,
                    "{} has been changed by someone else; discard your changes to read it again",
                    path.display()
                );
                if let (Some(files), Some(old), false) = (&self.files, &self.saved, draft.is_same_building) {
                    files.shelve(path, &old.grid, &old.masks, &old.annotations)?;
                }
                (path.to_owned(), Vec::new())
            }
            None => (new_map_path()?, self.lessons(&draft)?),
        };
        let has_new_grid = !self.saved.as_ref().is_some_and(|saved| Arc::ptr_eq(&saved.grid, &draft.grid));
        let has_new_annotations = self.saved.as_ref().is_some_and(|saved| saved.annotations != draft.annotations);
        let Draft { grid, annotations, masks, .. } = &draft;
        self.files = Some(match &self.files {
            None => MapFiles::create(&path, grid, annotations)?,
            Some(old) if has_new_grid => old.save(&path, grid, masks.named.as_deref(), annotations)?,
            Some(old) if has_new_annotations => old.save_annotations(&path, annotations)?,
            Some(old) => old.clone(),
        });
        draft.save_verdicts(self.map.as_deref(), &path)?;
        let mut notebook = Notebook::of(self.map.insert(path.clone()))?;
        lessons.into_iter().try_for_each(|lesson| notebook.add(lesson))?;
        // The chair will drive on, so no undo may put it back.
        self.drafts.iter_mut().for_each(|draft| (draft.position, draft.is_same_building) = (None, true));
        // The rider may answer anew, so no later save may repeat these.
        self.drafts.iter_mut().for_each(|draft| draft.verdicts.clear());
        self.saved = self.drafts.last().cloned();
        Ok((path, draft.position))
    }
}

#[cfg(test)]
mod change_tests;
#[cfg(test)]
mod fence_and_place_tests;
#[cfg(test)]
mod tests;
