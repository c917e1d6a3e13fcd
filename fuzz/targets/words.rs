//! What is said or typed.

use std::sync::LazyLock;

use sayway::internals::base::{Chair, ChairKind, LidarKind, Point, Pose};
use sayway::internals::io::devices::Address;
use sayway::internals::io::storage::{DEMO_MAP, load_world, plan};
use sayway::internals::map::world::World;
use sayway::internals::sim::emulation::Mishap;
use sayway::internals::talk::dialogue::{Interpreter, Outcome, language_of};
use sayway::internals::talk::language::{Language, Locale};

/// One with rooms and doors, and one whose corridors have looks.
static BUILDINGS: LazyLock<[(World, Pose); 2]> = LazyLock::new(|| {
    let college = plan::parse(include_str!("../../maps/college.json")).unwrap().0.into_world();
    let ward = load_world(DEMO_MAP.as_ref()).unwrap();
    [(ward, Pose::from_degrees(1.8, 10.1, 0.0)), (college, Pose::from_degrees(0.0, 20.0, 0.0))]
});

pub fn sentence(bytes: &[u8]) {
    static LANGUAGES: LazyLock<[Language; 2]> =
        LazyLock::new(|| BUILDINGS.each_ref().map(|(world, _)| language_of(Locale::english(), Some(world))));
    for ((world, from), language) in BUILDINGS.iter().zip(&*LANGUAGES) {
        let utterance = language.understand(&String::from_utf8_lossy(bytes));
        let response = Interpreter { world, chair: Chair::default(), language }.respond(*from, &utterance);
        let reading = format!("{utterance}: {}", response.reply);
        assert!((0.0..=1.0).contains(&response.confidence), "{} for {reading}", response.confidence);
        if response.outcome == Outcome::Go {
            let is_on_the_floor = |goal: Pose| {
                let [x, y, heading] = goal.into();
                world.field.grid().is_free(Point::new(x, y)) && heading.is_finite()
            };
            assert!(response.goal().is_some_and(is_on_the_floor), "{:?} for {reading}", response.goal());
        }
    }
}

/// The values of options, and the lines that `emulate` takes.
pub fn option(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    if let Ok(pose) = text.parse::<Pose>() {
        assert!(<[f64; 3]>::from(pose).iter().all(|number| number.is_finite()));
    }
    if let Ok(chair) = text.parse::<Address<ChairKind>>() {
        assert_eq!(chair.to_string().parse(), Ok(chair));
    }
    if let Ok(lidar) = text.parse::<Address<LidarKind>>() {
        assert_eq!(lidar.to_string().parse(), Ok(lidar));
    }
    _ = text.parse::<Mishap>();
}
