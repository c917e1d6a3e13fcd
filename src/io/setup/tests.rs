use std::fs;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::reach::Hindrance;
use super::*;
use crate::base::Point;
use crate::io::storage::load_taught_world;
use crate::map::world::{Landmark, LandmarkKind};

pub fn ward() -> (tempfile::TempDir, PathBuf, Editor) {
    let folder = tempfile::tempdir().unwrap();
    for name in ["ward.yaml", "ward.png", "ward.landmarks.json"] {
        fs::copy(Path::new(env!("CARGO_MANIFEST_DIR")).join("maps").join(name), folder.path().join(name)).unwrap();
    }
    let path = folder.path().join("ward.yaml");
    let editor = Editor::open(Some(&path), Chair::default()).unwrap();
    (folder, path, editor)
}

pub fn apply(editor: &mut Editor, edit: Value) -> Result<World> {
    editor.apply(serde_json::from_value(edit).unwrap())?;
    Ok(editor.world()?.unwrap())
}

fn knows(world: &World, name: &str) -> bool {
    world.names().flatten().any(|known| known == name)
}

fn snug() -> Value {
    json!({"edit": "place", "new": {"names": ["snug"], "kind": "room", "x": 7.5, "y": 13.2}})
}

#[test]
fn a_save_keeps_what_the_rider_taught_meanwhile_and_can_be_taken_back_after_a_restart() {
    let (folder, path, mut editor) = ward();
    let (yaml, image) = (fs::read(&path).unwrap(), fs::read(folder.path().join("ward.png")).unwrap());
    apply(&mut editor, snug()).unwrap();
    let shelf = Landmark::new(vec!["shelf".into()], LandmarkKind::Object, Point::new(3.0, 14.0));
    Notebook::of(&path).unwrap().add(Lesson::Learn(shelf)).unwrap();
    assert!(editor.has_changes() && editor.save().is_ok() && !editor.has_changes());
    assert_eq!(fs::read(&path).unwrap(), yaml, "the grid has not changed");
    for x in [5.0, 5.5, 6.0] {
        apply(&mut editor, json!({"edit": "wall", "from": [x, 9.2], "to": [x, 9.6]})).unwrap();
        editor.save().unwrap();
    }
    let world = load_taught_world(&path).unwrap();
    assert!(knows(&world, "snug") && knows(&world, "shelf") && !world.field.grid().is_free(Point::new(6.0, 9.4)));
    let files = fs::read_dir(folder.path()).unwrap().map(|file| file.unwrap().path());
    let pictures = files.filter(|file| file.extension().unwrap() == "png").count();
    assert_eq!(pictures, 3, "the user's, the last and the one before");
    assert!(fs::read(folder.path().join("ward.png")).unwrap() == image);

    let mut editor = Editor::open(Some(&path), Chair::default()).unwrap();
    apply(&mut editor, json!({"edit": "restore"})).unwrap();
    apply(&mut editor, json!({"edit": "place", "old": {"names": ["shelf"], "kind": "object", "x": 3, "y": 14}, "new": {"names": ["shelf", "rack"], "kind": "object", "x": 3, "y": 14}})).unwrap();
    editor.save().unwrap();
    let world = load_taught_world(&path).unwrap();
    assert_eq!([5.5, 6.0].map(|x| world.field.grid().is_free(Point::new(x, 9.4))), [false, true]);
    assert_eq!(world.names().filter(|names| names[0] == "shelf").collect::<Vec<_>>(), [["shelf", "rack"]]);
    apply(&mut editor, json!({"edit": "undo"})).and_then(|_| editor.save()).unwrap();
    assert!(load_taught_world(&path).is_ok_and(|world| knows(&world, "shelf") && !knows(&world, "rack")));
}

#[test]
fn a_replaced_building_is_shelved_and_a_position_moves_on_with_the_chair() {
    let (folder, path, mut editor) = ward();
    let file = |name: &str| BASE64_STANDARD.encode(fs::read(folder.path().join(name)).unwrap());
    let text = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    let noted = text("ward.landmarks.json").replacen('{', r#"{"author": "Ann","#, 1);
    fs::write(folder.path().join("ward.landmarks.json"), &noted).unwrap();
    apply(&mut editor, json!({"edit": "discard"})).unwrap();
    apply(&mut editor, json!({"edit": "ros", "yaml": file("ward.yaml"), "image": file("ward.png")})).unwrap();
    apply(&mut editor, json!({"edit": "position", "pose": [1.8, 10.1, 0]})).unwrap();
    editor.follow(Pose::default().advanced(6.0));
    assert!(editor.replaces_a_building());
    assert_eq!(editor.save().unwrap().1.map(<[f64; 3]>::from), Some([7.8, 10.1, 0.0]));
    assert!(!knows(&load_world(&path).unwrap(), "kitchen"));
    assert!(knows(&load_world(&folder.path().join("ward.old-1.yaml")).unwrap(), "kitchen"));
    assert_eq!(text("ward.old-1.landmarks.json"), noted);
}

#[test]
fn a_save_that_is_cut_short_is_finished_by_the_next_reader() {
    let (folder, path, mut editor) = ward();
    let names = folder.path().join("ward.landmarks.json");
    apply(&mut editor, snug()).unwrap();
    apply(&mut editor, json!({"edit": "wall", "from": [5, 9.2], "to": [5, 9.6]})).unwrap();
    let (old, draft) = (fs::read(&names).unwrap(), editor.draft().unwrap());
    // The last of the renames fails, after the YAML file has been replaced.
    fs::remove_file(&names).and_then(|()| fs::create_dir(&names)).unwrap();
    assert!(editor.files.as_ref().unwrap().save(&path, &draft.grid, None, &draft.annotations).is_err());
    fs::remove_dir(&names).and_then(|()| fs::write(&names, old)).unwrap();
    let world = load_world(&path).unwrap();
    assert!(knows(&world, "snug") && !world.field.grid().is_free(Point::new(5.0, 9.4)));
    assert!(fs::read_to_string(names).unwrap().contains("snug") && !folder.path().join("ward.saving.json").exists());
}

#[test]
fn a_file_that_was_edited_by_hand_is_not_overwritten_and_keeps_its_own_keys() {
    let (folder, _, mut editor) = ward();
    let names = folder.path().join("ward.landmarks.json");
    apply(&mut editor, snug()).unwrap();
    let by_hand = fs::read_to_string(&names)
        .unwrap()
        .replace("\"format\"", "\"note\": \"east wing\", \"format\"")
        .replace("[\"kitchen\"],", "[\"kitchen\"], \"phone\": 12,");
    fs::write(&names, by_hand).unwrap();
    assert!(editor.save().unwrap_err().to_string().contains("changed by someone else"));
    apply(&mut editor, json!({"edit": "discard"})).unwrap();
    apply(&mut editor, snug()).and_then(|_| editor.save()).unwrap();
    assert!(["east wing", "phone", "snug"].iter().all(|word| fs::read_to_string(&names).unwrap().contains(word)));
}

#[test]
fn doors_and_rooms_are_corrected_and_a_bad_edit_changes_nothing() {
    let (_folder, path, mut editor) = ward();
    let (kitchen, door) = (Point::new(11.0, 13.2), json!({"edit": "door", "at": [11.0, 11.3]}));
    let is_room = |world: &World| world.regions.all[world.region_at(kitchen).unwrap().0].is_room;
    assert_eq!([(); 2].map(|()| apply(&mut editor, door.clone()).unwrap().doors.len()), [14, 15]);
    assert!(!is_room(&apply(&mut editor, json!({"edit": "space", "at": kitchen})).unwrap()));
    editor.save().unwrap();
    assert!(!is_room(&load_world(&path).unwrap()) && is_room(&apply(&mut editor, json!({"edit": "undo"})).unwrap()));
    let drafts = editor.drafts.len();
    for bad in [
        json!({"edit": "place", "new": {"names": ["moon"], "kind": "room", "x": 500, "y": 0}}),
        json!({"edit": "place", "new": {"names": ["?"], "kind": "room", "x": 7.5, "y": 13.2}}),
        json!({"edit": "position", "pose": [0, 0, 0]}),
        json!({"edit": "door", "at": [-5, 0]}),
        json!({"edit": "wall", "from": [1e300, 0], "to": [0, 0]}),
        json!({"edit": "zone", "zone": {"kind": "keep-out", "corners": [[-9, -9], [99, -9], [99, 99], [-9, 99]]}}),
        json!({"edit": "remove_zone", "index": 0}),
        json!({"edit": "picture", "png": "AAAA", "span": [[0, 0], [9, 9]], "metres": 1}),
    ] {
        assert!(apply(&mut editor, bad.clone()).is_err() && editor.drafts.len() == drafts, "{bad}");
    }
}

#[test]
fn each_room_that_cannot_be_reached_has_its_reason() {
    let (_folder, _, mut editor) = ward();
    let from = Pose::from_degrees(1.8, 10.1, 0.0);
    let rooms = survey_rooms(&editor.world().unwrap().unwrap(), &Chair::default(), from);
    assert!(rooms.iter().all(|room| room.hindrance.is_none()));
    let jambs = |editor: &Editor, x: f64| {
        editor.world.as_ref().unwrap().doors.iter().find(|door| door.is_at(Point::new(x, 11.3))).unwrap().jambs()
    };
    let ([left, right], [near, far]) = (jambs(&editor, 3.5), jambs(&editor, 11.0));
    apply(&mut editor, json!({"edit": "wall", "from": left, "to": right})).unwrap();
    apply(&mut editor, json!({"edit": "wall", "from": near, "to": far + (near - far).normalize() * 0.6})).unwrap();
    let world = apply(&mut editor, json!({"edit": "zone", "zone": {"kind": "keep-out", "corners": [[25, 8.5], [25.4, 8.5], [25.4, 11.5], [25, 11.5]]}})).unwrap();
    let rooms = survey_rooms(&world, &Chair::default(), from);
    let why = |name: &str| &rooms.iter().find(|room| room.name.as_deref() == Some(name)).unwrap().hindrance;
    assert_eq!(
        [why("my room"), why("library"), why("day room")],
        [&Some(Hindrance::NoOpening), &Some(Hindrance::KeptOut), &None]
    );
    assert!(
        matches!(why("kitchen"), Some(Hindrance::TooNarrow { width, at, .. }) if (0.45..0.62).contains(width) && (at.y - 11.3).abs() < 0.5),
        "{rooms:?}"
    );
}

#[test]
fn a_picture_gets_its_scale_keeps_thin_lines_and_leaves_outdoors_unknown() {
    // An L of hairlines at 100 pixels a metre, with an open front door.
    let is_line = |x: u32, y: u32| {
        let across = |at: u32, from: u32, to: u32| y == at && (from..=to).contains(&x);
        let along = |at: u32, from: u32, to: u32| x == at && (from..=to).contains(&y);
        across(50, 50, 450)
            || along(450, 50, 350)
            || across(350, 450, 850)
            || along(850, 350, 650)
            || across(650, 50, 850) && !(200..290).contains(&x)
            || along(50, 50, 650)
    };
    let mut png = std::io::Cursor::new(Vec::new());
    image::GrayImage::from_fn(900, 700, |x, y| image::Luma([if is_line(x, y) { 60 } else { 235 }]))
        .write_to(&mut png, image::ImageFormat::Png)
        .unwrap();
    let mut editor = Editor::open(None, Chair::default()).unwrap();
    let world = apply(&mut editor, json!({"edit": "picture", "png": BASE64_STANDARD.encode(png.into_inner()), "span": [[50, 650], [850, 650]], "metres": 8})).unwrap();
    assert_eq!(
        [[2.4, 2.0], [7.0, 2.0], [7.0, 5.0], [0.2, 3.0]].map(|point| world.field.grid().is_free(point.into())),
        [true, true, false, false]
    );
    assert!((world.field.free_run(Point::new(1.0, 2.0), 0.0, 20.0) - 7.5).abs() < 0.06);
}
