//! Sentences to goals, over the corpus.

use crate::support::*;

/// Asserts that no sentence sends the chair to a wrong place, and that at most `most_missed` are not acted on.
fn check(building: &str, most_missed: usize) {
    let (map, corpus) = (project(&format!("maps/{building}.yaml")), project(&format!("corpus/{building}.jsonl")));
    let (answers, cases) =
        (json_lines(&Scratch::new().run(&["resolve", "--map", &map, "--batch", &corpus])), cases(building));
    assert_eq!(answers.len(), cases.len());
    let mut missed = Vec::new();
    for (case, answer) in cases.iter().zip(&answers) {
        let row = format!("{} -> {answer}", case["say"]);
        assert_eq!(answer["id"], case["id"]);
        if answer["outcome"] == "go" {
            assert!(!case["goal"].is_null() && reaches(case, pose(&answer["goal"])), "{row}");
        } else if !case["goal"].is_null() {
            missed.push(row);
        }
    }
    assert!(missed.len() <= most_missed, "{} missed:\n{}", missed.len(), missed.join("\n"));
}

#[test]
fn ward() {
    check("ward", 0);
}

#[test]
fn clinic() {
    check("clinic", 3);
}

#[test]
fn school() {
    check("school", 1);
}

#[test]
fn hotel() {
    check("hotel", 10);
}

#[test]
fn office() {
    check("office", 3);
}

#[test]
fn flat() {
    check("flat", 4);
}

#[test]
fn a_near_tie_is_a_question_with_both_readings_ranked() {
    let said = "leave the room and take the first door on the left";
    let answer = &json_lines(&Scratch::new().run(&["resolve", "--map", "demo", "--from", "11,13.2,-90", said]))[0];
    assert_eq!(answer["outcome"], "ask");
    let goals: Vec<f64> =
        answer["readings"].as_array().unwrap().iter().map(|reading| pose(&reading["goal"])[0]).collect();
    assert!(goals.iter().any(|&x| x < 10.0) && goals.iter().any(|&x| x > 12.0), "{answer}");
}

#[test]
fn parse_shows_the_tuples() {
    let shown = Scratch::new().run(&["parse", "--map", "demo", "pass the lift,", "turn left"]);
    assert_eq!(shown, "<[], after('lift'), turn(left)> <[], -, stop>\n");
}

#[test]
fn the_map_picture_is_sound_and_a_name_stays_text() {
    let scratch = Scratch::new();
    scratch.copy_ward();
    scratch.write("ward.landmarks.json", scratch.read("ward.landmarks.json").replace("kitchen", "<script>&x</script>"));
    let found = &json_lines(&scratch.run(&["map", "show", "--map", "ward.yaml"]))[0];
    assert_eq!([&found["rooms"], &found["doors"], &found["junctions"]], [14, 15, 2]);
    let svg = scratch.read("map.svg");
    let picture = roxmltree::Document::parse(&svg).unwrap();
    assert!(picture.descendants().any(|node| node.text() == Some("<script>&x</script>")));
    assert!(!picture.descendants().any(|node| node.has_tag_name("script")));
}
