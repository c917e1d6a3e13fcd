//! What a save does with outlines, parking poses and keep-out masks.

use std::fs;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::tests::{apply, ward};
use super::*;
use crate::base::Point;

fn snug(added: Value) -> Value {
    let mut place = json!({"names": ["snug"], "kind": "room", "x": 7.5, "y": 13.2});
    place.as_object_mut().unwrap().extend(added.as_object().unwrap().clone());
    place
}

fn change(editor: &mut Editor, added: Value) -> Result<World> {
    apply(editor, json!({"edit": "place", "old": snug(json!({})), "new": snug(added)}))
}

#[test]
fn an_outline_and_a_parking_pose_outlast_a_renaming_and_a_move_until_they_are_removed() {
    let (_folder, path, mut editor) = ward();
    let saved = |editor: &mut Editor| {
        editor.save().unwrap();
        let place = load_world(&path).unwrap().landmarks.pop().unwrap();
        (place.outline.len(), place.parking.map(<[f64; 3]>::from))
    };
    let both = json!({"outline": [[6, 12], [9, 12], [9, 15], [6, 15]], "parking": [7.5, 10.1, 10]});
    apply(&mut editor, json!({"edit": "place", "new": snug(both)})).unwrap();
    assert_eq!(saved(&mut editor), (4, Some([7.5, 10.1, 10.0])));
    change(&mut editor, json!({"names": ["den", "snug"], "x": 7.7})).unwrap();
    assert_eq!(saved(&mut editor), (4, Some([7.5, 10.1, 10.0])));
    assert!(format!("{:#}", change(&mut editor, json!({"x": 3})).unwrap_err()).contains("outside its `outline`"));
    change(&mut editor, json!({"parking": null})).unwrap();
    assert_eq!(saved(&mut editor), (4, None));
    change(&mut editor, json!({"outline": null})).unwrap();
    assert_eq!(saved(&mut editor), (0, None));
}

#[test]
fn a_parking_pose_where_the_chair_does_not_fit_is_refused_with_the_reason() {
    let (_folder, _, mut editor) = ward();
    let fence = json!({"kind": "keep-out", "corners": [[25, 8.5], [26, 8.5], [26, 11.5], [25, 11.5]]});
    apply(&mut editor, json!({"edit": "zone", "zone": fence})).unwrap();
    for (pose, reason) in
        [([-9.0, 0.0, 0.0], "not free floor"), ([5.1, 10.9, 90.0], "touch a wall"), ([24.6, 10.1, 0.0], "keep-out")]
    {
        let refusal = apply(&mut editor, json!({"edit": "place", "new": snug(json!({"parking": pose}))})).unwrap_err();
        assert!(refusal.to_string().contains(reason), "{refusal}");
    }
}

/// One black cell of half a metre, in the ward's corridor.
const MASK: &str =
    "image: spot.pgm\nresolution: 0.5\norigin: [20, 9.5, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.25";
const SPOT: &str = "P2 1 1 255 0\n";

fn fences(map: &Path) -> usize {
    load_world(map).unwrap().zones.iter().filter(|zone| zone.distance_to(Point::new(20.25, 9.75)) == 0.0).count()
}

#[test]
fn a_save_neither_copies_nor_loses_a_mask_and_another_building_does_not_inherit_it() {
    for (name, key) in
        [("keepout_mask.yaml", ""), ("ward_keepout.yaml", ""), ("spot.yaml", "\nkeepout_mask: spot.yaml\n")]
    {
        let (folder, path, mut editor) = ward();
        let file = |name: &str| BASE64_STANDARD.encode(fs::read(folder.path().join(name)).unwrap());
        let another = json!({"edit": "ros", "yaml": file("ward.yaml"), "image": file("ward.png")});
        fs::write(folder.path().join(name), MASK)
            .and_then(|()| fs::write(folder.path().join("spot.pgm"), SPOT))
            .unwrap();
        fs::write(&path, fs::read_to_string(&path).unwrap() + key + "\n# by Ann\n").unwrap();
        assert_eq!(apply(&mut editor, json!({"edit": "discard"})).unwrap().zones.len(), 1);
        assert!(apply(&mut editor, json!({"edit": "remove_zone", "index": 0})).is_err());
        for (edit, count) in [
            (json!({"edit": "place", "new": snug(json!({}))}), 1),
            (json!({"edit": "wall", "from": [5, 9.2], "to": [5, 9.6]}), 1),
            (another, 0),
            (json!({"edit": "restore"}), 1),
        ] {
            apply(&mut editor, edit).and_then(|_| editor.save()).unwrap();
            assert_eq!(fences(&path), count, "{name}");
            assert_eq!(fs::read_to_string(&path).unwrap().matches("# by Ann\n").count(), 1);
        }
        assert_eq!(fences(&folder.path().join("ward.old-1.yaml")), 1, "{name}");
    }
}

#[test]
fn a_mask_that_is_loaded_with_its_map_becomes_zones_and_may_not_be_left_out() {
    let (folder, path, mut editor) = ward();
    let yaml = BASE64_STANDARD.encode(fs::read_to_string(&path).unwrap() + "\nkeepout_mask: spot.yaml\n");
    let image = BASE64_STANDARD.encode(fs::read(folder.path().join("ward.png")).unwrap());
    let mut edit = json!({"edit": "ros", "yaml": yaml, "image": image});
    assert!(apply(&mut editor, edit.clone()).unwrap_err().to_string().contains("spot.yaml"));
    edit["masks"] = json!([[BASE64_STANDARD.encode(MASK), BASE64_STANDARD.encode(SPOT)]]);
    apply(&mut editor, edit).and_then(|_| editor.save()).unwrap();
    assert_eq!(fences(&path), 1);
}
