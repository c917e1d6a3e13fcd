//! The files that people write, and those that the program keeps.

use std::sync::LazyLock;

use super::{scratch, stored, written};
use sayway::internals::base::Grid;
use sayway::internals::io::speech::{Enrolment, Recording, Tokenizer};
use sayway::internals::io::storage::ros_map::Description;
use sayway::internals::io::storage::{
    ChangeBook, LastPose, MapFiles, Masks, Notebook, Settings, decode, landmarks, load_crowd, load_world, plan, ros_map,
};
use sayway::internals::map::world::{Annotations, World};
use sayway::internals::talk::dialogue::language_of;
use sayway::internals::talk::language::Locale;

/// A larger building is read, but its rooms are not sought, which would leave time for few inputs.
const MOST_CELLS: usize = 40_000;
const FARTHEST_PLACE: f64 = 20.0;
const YAML: &str = include_str!("../../tests/stored/0.1.0/maps/building-1.yaml");
const IMAGE: &[u8] = include_bytes!("../../tests/stored/0.1.0/maps/building-1.saved-043caac2c9e5.png");

static BUILDING: LazyLock<World> = LazyLock::new(|| load_world(&stored("building-1.yaml")).unwrap());

/// It must outlast a save, and make a world.
fn try_out(grid: Grid) {
    if grid.cells().len() <= MOST_CELLS {
        let saved = Description::parse(&ros_map::text_of(&grid, "saved.png")).unwrap();
        assert!(saved.grid(&ros_map::image_of(&grid).unwrap()).unwrap().cells() == grid.cells());
        World::new(grid, Vec::new());
    }
}

pub fn map_yaml(bytes: &[u8]) {
    _ = decode(bytes).and_then(|text| Description::parse(&text)?.grid(IMAGE)).map(try_out);
}

pub fn map_image(bytes: &[u8]) {
    _ = Description::parse(YAML).unwrap().grid(bytes).map(try_out);
}

/// Its zones must be such as a carer could have drawn.
pub fn keep_out_mask(bytes: &[u8]) {
    let coarse = Description::parse(&YAML.replace("resolution: 0.05", "resolution: 0.2")).unwrap();
    let Ok(zones) = Masks::sent(&[(coarse, bytes.to_vec())]).and_then(|masks| masks.zones(BUILDING.walls().grid()))
    else {
        return;
    };
    landmarks::text_of(&Annotations { zones, ..Annotations::default() }, None).unwrap();
}

pub fn landmarks(bytes: &[u8]) {
    let Ok(text) = decode(bytes) else { return };
    let Ok((annotations, notes)) = landmarks::parse(&text) else { return };
    let saved = landmarks::parse(&landmarks::text_of(&annotations, Some(&text)).unwrap()).unwrap();
    assert!(saved == (annotations.clone(), notes), "a save changes the file");
    language_of(Locale::english(), Some(&World::annotated(BUILDING.walls().grid().clone(), annotations)));
}

pub fn route_graph(bytes: &[u8]) {
    let Ok((plan, _)) = decode(bytes).and_then(|text| plan::parse(&text)) else { return };
    if plan.places.iter().all(|place| place.coords.amax() <= FARTHEST_PLACE) {
        language_of(Locale::english(), Some(&plan.into_world()));
    }
}

pub fn settings(bytes: &[u8]) {
    let Ok(Settings { chair, lidars, .. }) = Settings::load(Some(&written("settings.toml", bytes))) else { return };
    let sizes = [chair.nose, chair.half_width, chair.top_speed, chair.top_turn_rate];
    assert!(sizes.iter().all(|size| size.is_finite() && *size > 0.0), "{sizes:?}");
    assert!(!lidars.is_empty() && lidars.iter().all(|lidar| lidar.direction(0.0).is_finite()));
}

/// Read as lessons, as a last pose, as the copy of a map before its last save, and as a list of a rider's sounds.
pub fn kept(bytes: &[u8]) {
    let map = scratch().join("kept.yaml");
    for name in ["kept.taught.json", "kept.changes.json", "last-pose.json", "kept.previous.json", "sounds.json"] {
        written(name, bytes);
    }
    if let Ok(notebook) = Notebook::of(&map) {
        language_of(Locale::english(), Some(&BUILDING.clone().taught(&notebook.lessons)));
    }
    if let Ok(book) = ChangeBook::of(&map) {
        let entries = book.listed(BUILDING.walls().grid(), 0);
        BUILDING.changed(&Vec::from_iter(entries.into_iter().map(|entry| entry.change)));
    }
    if let Ok(Some(pose)) = LastPose::on("demo".as_ref()).load() {
        assert!(<[f64; 3]>::from(pose).iter().all(|number| number.is_finite()));
    }
    _ = MapFiles::previous(&map);
    // The list names files to read, which must stay within the scratch folder.
    if !bytes.contains(&b'/') && !bytes.contains(&b'\\') {
        _ = Enrolment::load(&scratch());
    }
}

pub fn crowd(bytes: &[u8]) {
    let Ok(crowd) = load_crowd(&written("crowd.csv", bytes)) else { return };
    for time in [0.0, 0.5, 1.0, 2.0] {
        assert!(crowd.at(time).all(|person| person.x.is_finite() && person.y.is_finite()));
    }
}

pub fn wav(bytes: &[u8]) {
    let Ok(recording) = Recording::load(&written("sound.wav", bytes)) else { return };
    assert!(!recording.samples.is_empty());
    if let Ok(sound) = sayway::internals::io::speech::isolate(&recording) {
        assert!(sound.iter().all(|sample| sample.is_finite()));
    }
}

/// What it spells must read back.
pub fn tokenizer(bytes: &[u8]) {
    let Ok(tokenizer) = Tokenizer::parse(bytes) else { return };
    if let Some(tokens) = tokenizer.tokens(" stop") {
        assert_eq!(tokenizer.text(&tokens), "stop");
    }
}
