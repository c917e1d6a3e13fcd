//! The stored files that no command shows in full.

use std::path::{Path, PathBuf};

use super::{Notebook, Settings};

pub fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/0.1.0").join(name)
}

#[test]
fn stored_settings_keep_every_value() {
    let Settings { chair, lidars, devices, head, hearing, .. } =
        Settings::load(Some(&stored("settings.toml"))).unwrap();
    let sizes = [chair.nose, chair.tail, chair.half_width, chair.top_speed, chair.top_turn_rate];
    assert_eq!((sizes, chair.can_reverse, chair.can_spin), ([0.8, 0.3, 0.32, 0.9, 50.0], false, false));
    assert_eq!(format!("{:?} {:?}", chair.comfort, head.transfer), "Brisk Cubic");
    let [front, rear] = &lidars[..] else { panic!("{lidars:?}") };
    assert_eq!([front.ahead, front.left, front.yaw, rear.ahead], [0.65, 0.1, 180.0, -0.2]);
    assert!(front.upside_down && front.masked == [[120.0, -120.0]]);
    let ports = [&front.device, &rear.device, &devices.chair, &devices.stop_switch, &devices.head, &devices.eeg];
    assert_eq!(
        ports.map(|port| port.as_deref().unwrap()),
        ["rplidar:front", "ld06:rear", "whill-cr:chair", "switch", "witmotion:head", "cyton:eeg"]
    );
    assert_eq!([front.baud, devices.head_baud], [Some(256_000), Some(38_400)]);
    assert_eq!(
        (devices.lights, devices.battery_warning, devices.recorder_megabytes),
        ([17.0, 18.0, 19.0, 21.0], 40, 100)
    );
    assert_eq!((head.dead_zone, head.dynamic_dead_zone, head.damping, head.assistant), (0.3, 0.2, 0.7, false));
    assert_eq!([hearing.answer_window, hearing.pause, hearing.unfinished_pause], [12.0, 1.5, 4.0]);
    assert_eq!([&hearing.wake_word, &hearing.aliases["links"]], ["charlie", "left"]);
}

#[test]
fn a_new_lesson_keeps_the_comments_of_the_old_ones() {
    let folder = tempfile::tempdir().unwrap();
    let (map, path) = (folder.path().join("home.yaml"), folder.path().join("home.taught.json"));
    let den = r#"{"learn": {"names": ["den"], "kind": "room", "x": 1, "y": 2}}"#;
    std::fs::write(&path, format!("{{\"format\": 1, \"lessons\": [{den}, // Ann's word\n]}}")).unwrap();
    let mut notebook = Notebook::of(&map).unwrap();
    notebook.add(notebook.lessons[0].clone()).unwrap();
    assert_eq!(Notebook::of(&map).unwrap().lessons.len(), 2);
    assert!(std::fs::read_to_string(path).unwrap().starts_with("// Ann's word\n{"));
}
