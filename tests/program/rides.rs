//! Simulated rides, judged from the trace and the map's image alone.

use serde_json::Value;

use crate::support::*;

fn commas(pose: &Value) -> String {
    pose.as_array().unwrap().iter().map(Value::to_string).collect::<Vec<_>>().join(",")
}

/// Whether any of the default chair's outline lies on a pixel that is not free.
fn touches(image: &image::GrayImage, [x, y, heading]: [f64; 3]) -> bool {
    let (sin, cos) = heading.to_radians().sin_cos();
    let mut points = (0..=40)
        .flat_map(|ahead| (0..=24).map(move |left| (f64::from(ahead) * 0.025 - 0.25, f64::from(left) * 0.025 - 0.3)));
    points.any(|(ahead, left)| {
        let (column, row) = ((x + cos * ahead - sin * left) / 0.05, (y + sin * ahead + cos * left) / 0.05);
        image.get_pixel(column as u32, image.height() - 1 - row as u32).0[0] <= 205
    })
}

fn ride_every(nth: usize, building: &str) {
    let (scratch, map) = (Scratch::new(), project(&format!("maps/{building}.yaml")));
    let image = image::open(project(&format!("maps/{building}.png"))).unwrap().into_luma8();
    let mut rides = 0;
    for case in cases(building).iter().step_by(nth) {
        let (from, say) = (commas(&case["from"]), case["say"].as_str().unwrap());
        let talk = scratch.run(&[
            "drive",
            "--map",
            &map,
            "--from",
            &from,
            "--say",
            say,
            "--yes",
            "--fast",
            "--mute",
            "--trace",
            "trace.jsonl",
        ]);
        let trace = scratch.trace();
        assert!(!trace.iter().any(|&pose| touches(&image, pose)), "{say}");
        if talk.contains("chair: Going.") {
            assert!(reaches(case, trace[trace.len() - 1]) && talk.contains("chair: We are"), "{talk}");
            rides += 1;
        } else {
            assert!(trace.iter().all(|pose| *pose == trace[0]), "{talk}");
        }
    }
    assert!(rides >= 5);
}

#[test]
fn rides_in_the_ward_arrive_untouched() {
    ride_every(2, "ward");
}

#[test]
fn rides_in_a_turned_building_arrive_untouched() {
    ride_every(7, "hotel");
}

#[test]
fn rides_in_a_tight_home_arrive_untouched() {
    ride_every(2, "flat");
}

#[test]
fn scripted_input_is_given_in_order_and_each_stop_is_visited() {
    let scratch = Scratch::new();
    let script =
        ["--say", "go to the kitchen and then to the day room", "--to=2,10.1,-180", "--say", "back half a metre"];
    let talk = scratch.run(
        &[&["demo", "--yes", "--fast", "--mute", "--trace", "trace.jsonl", "--picture", "ride.svg"], &script[..]]
            .concat(),
    );
    let trace = scratch.trace();
    let first_near =
        |x: f64, y: f64, within: f64| trace.iter().position(|pose| (pose[0] - x).hypot(pose[1] - y) < within);
    let visits = [first_near(11.0, 13.2, 1.5), first_near(21.5, 13.2, 1.5)].map(Option::unwrap);
    let is_at_the_goal = |pose: &[f64; 3]| (pose[0] - 2.0).hypot(pose[1] - 10.1) < 0.1;
    assert!(visits[0] < visits[1] && trace[visits[1]..].iter().any(is_at_the_goal));
    let [x, _, heading] = trace[trace.len() - 1];
    assert!((x - 2.5).abs() < 0.05 && heading.abs() > 178.0, "{talk}");
    let svg = scratch.read("ride.svg");
    assert!(
        roxmltree::Document::parse(&svg)
            .unwrap()
            .descendants()
            .any(|node| node.text() == Some("chair: We are at the kitchen."))
    );
}

#[test]
fn yes_never_answers_a_question() {
    let scratch = Scratch::new();
    let talk = scratch.run(&[
        "demo",
        "--say",
        "take me to the kitchen backwardly",
        "--yes",
        "--fast",
        "--mute",
        "--trace",
        "trace.jsonl",
    ]);
    assert!(talk.contains("Do you mean") && scratch.trace().iter().all(|pose| *pose == [3.5, 13.4, -90.0]), "{talk}");
}

#[test]
fn a_ride_repeats_exactly() {
    let trace = || {
        let scratch = Scratch::new();
        scratch.run(&["demo", "--say", "go to the kitchen", "--yes", "--fast", "--mute", "--trace", "trace.jsonl"]);
        scratch.read("trace.jsonl")
    };
    assert!(trace() == trace());
}

#[test]
fn the_settings_file_changes_the_chair() {
    let scratch = Scratch::new();
    let ride = [
        "demo",
        "--settings",
        "chair.toml",
        "--say",
        "go to the kitchen",
        "--yes",
        "--fast",
        "--mute",
        "--trace",
        "trace.jsonl",
    ];
    scratch.write("chair.toml", "format = 1\n[chair]\nhalf_width = 0.5");
    assert!(scratch.run(&ride).contains("centimetres too narrow for me"));
    scratch.write("chair.toml", "format = 1\n[chair]\ntop_speed = 0.4\ncan_spin = false");
    assert!(scratch.run(&ride).contains("We are at the kitchen"));
    let fastest = scratch
        .trace()
        .windows(2)
        .map(|pair| (pair[0][0] - pair[1][0]).hypot(pair[0][1] - pair[1][1]) / 0.05)
        .fold(0.0, f64::max);
    assert!((0.3..=0.4).contains(&fastest), "{fastest}");
}

#[test]
fn the_chair_gives_way_to_a_crowd_from_a_file() {
    let scratch = Scratch::new();
    // Someone stands in the kitchen's door for 40 seconds.
    scratch.write("people.csv", "t,id,x,y\n0,ann,11,11.3\n40,ann,11,11.3\n45,ann,11,15\n");
    let ride = ["demo", "--say", "go to the kitchen", "--yes", "--fast", "--mute", "--crowd", "people.csv"];
    let talk = scratch.run(&ride);
    assert!(talk.contains("Something is in the way.") && talk.ends_with("We are at the kitchen.\n"), "{talk}");
    scratch.write("people.csv", "t,id,x,y\n0,ann,11\n");
    assert!(scratch.error(&ride).contains("people.csv: line 2: `y`"));
}

#[test]
fn zones_come_from_the_landmarks_file() {
    let scratch = Scratch::new();
    scratch.copy_ward();
    let (sound, zone) = (
        scratch.read("ward.landmarks.json"),
        r#""zones": [{"kind": "Keep out", "corners": [[9, 11.5], [13.5, 11.5], [13.5, 16], [9, 16]]}], "landmarks""#,
    );
    let to_the_kitchen = ["resolve", "--map", "ward.yaml", "--from", "1.8,10.1,0", "go to the kitchen"];
    scratch.write("ward.landmarks.json", sound.replace("\"landmarks\"", zone));
    let answer = &json_lines(&scratch.run(&to_the_kitchen))[0];
    assert_eq!(answer["outcome"], "refuse", "{answer}");
    scratch.write("ward.landmarks.json", sound.replace("\"landmarks\"", &zone.replace("Keep out", "fast")));
    assert!(scratch.error(&to_the_kitchen).contains("ward.landmarks.json: zone 1: `kind`"));
}

#[test]
fn a_short_soak_reports_its_trips() {
    let tally = &json_lines(&Scratch::new().run(&["soak", "--km", "0.15"]))[0];
    assert!(tally["kilometres"].as_f64() >= Some(0.15) && tally["arrived"].as_u64() > Some(3), "{tally}");
}
