use serde_json::{Value, json};

use super::tests::{apply, ward};
use super::*;
use crate::base::Point;
use crate::io::storage::{ChangeBook, load_taught_world, today};
use crate::map::changes::{Change, ChangeKind, Patch, Status};

/// In the corridor.
const FLOOR: Point = Point::new(6.0, 10.0);

fn wall(world: &World) -> Point {
    world.walls().obstacle_of(world.walls().grid().cell_at(FLOOR).unwrap())
}

fn change(world: &World, kind: ChangeKind, status: Status) -> Change {
    let (grid, at) = (world.walls().grid(), if kind == ChangeKind::New { FLOOR } else { wall(world) });
    Change { kind, status, outline: Patch::of(grid, grid.cells_around(at, 0.3)) }
}

fn verdict(change: &Change, status: &str) -> Value {
    json!({"edit": "change", "kind": change.kind, "outline": change.outline, "status": status})
}

#[test]
fn a_thing_that_has_stood_for_days_is_added_by_a_save_and_taken_off_again() {
    let (_folder, path, mut editor) = ward();
    let (map, mut book) = (load_world(&path).unwrap(), ChangeBook::of(&path).unwrap());
    let new = change(&map, ChangeKind::New, Status::Seen);
    for ago in [5, 2, 0] {
        assert!(apply(&mut editor, verdict(&new, "confirmed")).unwrap_err().to_string().contains("no longer listed"));
        book.note_sightings(map.walls().grid(), std::slice::from_ref(&new), today() - ago).unwrap();
    }
    let is_saved_free = || load_taught_world(&path).unwrap().field.grid().is_free(FLOOR);
    assert!(!apply(&mut editor, verdict(&new, "confirmed")).unwrap().field.grid().is_free(FLOOR));
    assert!(editor.has_changes() && is_saved_free());
    assert!(editor.save().is_ok() && !editor.has_changes() && !is_saved_free());
    apply(&mut editor, verdict(&new, "seen")).unwrap();
    assert!(editor.save().is_ok() && is_saved_free() && editor.changes().unwrap().len() == 1);
}

#[test]
fn the_riders_yes_gives_way_to_a_wall_that_is_drawn_over_it() {
    let (_folder, path, mut editor) = ward();
    let map = load_world(&path).unwrap();
    let (gone, at) = (change(&map, ChangeKind::Gone, Status::Confirmed), wall(&map));
    ChangeBook::of(&path).unwrap().note_answers(map.walls().grid(), &[gone], today()).unwrap();
    assert!(editor.world().unwrap().unwrap().field.grid().is_free(at));
    let inside = at + (at - FLOOR).normalize() * 0.05;
    apply(&mut editor, json!({"edit": "wall", "from": [inside.x - 1.0, inside.y], "to": [inside.x + 1.0, inside.y]}))
        .unwrap();
    editor.save().unwrap();
    assert!(!load_taught_world(&path).unwrap().field.grid().is_free(at));
}
