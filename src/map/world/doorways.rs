//! The doors of a building: those that are found, set right by the rooms behind them and by the carer.

use petgraph::stable_graph::NodeIndex;

use super::annotations::Correction;
use super::doors::Door;
use super::landmarks::{Landmark, LandmarkKind};
use super::openings::find_doors;
use super::regions::Regions;
use super::voronoi::Voronoi;
use crate::base::{Budget, DistanceField, Point, is_inside};

/// A door is within a room if its outline holds the floor this far to each side.
const WITHIN_METRES: f64 = 0.5;

/// Each door with its node. `bare` is the field without the furniture.
pub fn doors_of(
    [field, bare]: [&DistanceField; 2],
    voronoi: &Voronoi,
    landmarks: &[Landmark],
    corrections: &[(Correction, Point)],
    budget: &Budget,
) -> Vec<(NodeIndex, Door)> {
    let corrected =
        |kind: Correction| corrections.iter().filter(move |(other, _)| *other == kind).map(|(_, point)| *point);
    let marked = |kind: LandmarkKind| landmarks.iter().filter(move |mark| mark.kind == kind).map(|mark| mark.position);
    let declared: Vec<Point> = marked(LandmarkKind::Door).chain(corrected(Correction::Door)).collect();
    let mut found = find_doors(bare, voronoi, &declared, budget);
    found.retain(|(_, door)| !corrected(Correction::NoDoor).any(|point| door.is_at(point)));

    let doors: Vec<Door> = found.iter().map(|&(_, door)| door).collect();
    let rooms: Vec<Point> = marked(LandmarkKind::Room).collect();
    let mut are_nooks = Regions::new(field, &doors).shut_off_nooks(field, &doors, &rooms).into_iter();
    let is_within_a_room = |door: &Door| {
        let sides = [WITHIN_METRES, -WITHIN_METRES].map(|depth| door.centre.advanced(depth).position);
        landmarks
            .iter()
            .any(|room| !room.outline.is_empty() && sides.iter().all(|&side| is_inside(side, &room.outline)))
    };
    found.retain(|(_, door)| {
        let is_doubted = are_nooks.next() == Some(true) || is_within_a_room(door);
        !is_doubted || declared.iter().any(|&point| door.is_at(point))
    });
    found
}
