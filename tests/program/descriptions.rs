//! Descriptions in free wording, and `sayway eval`.

use crate::support::*;

#[test]
fn a_description_survives_one_mistake_but_is_then_a_question() {
    let (scratch, map) = (Scratch::new(), project("maps/gallery.json"));
    for (said, outcome, remark) in [
        ("go one block. turn left onto the parquet. at the corner turn right and go to the statue", "go", ""),
        ("parquet hall to the landscapes, then to the statue", "go", ""),
        (
            "go one block. turn right. go one block. turn right. walk to the statue",
            "ask",
            "one turn goes the other way",
        ),
        (
            "go one block and turn left. go two blocks to the corner. turn right. walk to the statue",
            "ask",
            "one count is changed",
        ),
        ("go one block, turn left onto the parquet, don't dawdle, and find the statue", "ask", "I did not understand"),
    ] {
        let answer = &json_lines(&scratch.run(&["resolve", "--map", &map, "--from", "1,0,0", said]))[0];
        let [x, y, _] = pose(&answer["goal"]);
        assert!((x - 10.0).hypot(y - 8.0) < 1.5 && answer["outcome"] == outcome, "{said}: {answer}");
        assert!(answer["reply"].as_str().unwrap().contains(remark), "{said}: {answer}");
    }
}

#[test]
fn descriptions_in_another_building_lead_to_their_goals() {
    let report = json_lines(&Scratch::new().run(&["eval", "--json", &project("corpus/college.jsonl")]));
    let totals = report.last().unwrap();
    assert!(totals["right"].as_u64() >= Some(78) && totals["sure_and_wrong"] == 0, "{report:#?}");
}

#[test]
fn each_word_that_is_skipped_lowers_the_score() {
    let (scratch, map) = (Scratch::new(), project("maps/gallery.json"));
    let score = |extra: &str| {
        let said = format!(
            "follow the marble hall {extra} two blocks and turn left onto the purple carpet and go to the corner"
        );
        json_lines(&scratch.run(&["resolve", "--map", &map, "--from", "1,0,0", &said]))[0]["score"].as_f64().unwrap()
    };
    assert!(score("") > score("merrily") && score("merrily") > score("merrily whistling tunes"));
}

#[test]
fn eval_counts_and_shows_each_miss() {
    let scratch = Scratch::new();
    scratch.copy_ward();
    let kitchen = "[[9, 11.5], [13, 11.5], [13, 15.5], [9, 15.5]]";
    let case = |say: &str, goal: &str| format!("{{\"from\": [1.8, 10.1, 0], \"say\": \"{say}\", \"goal\": {goal}}}\n");
    let cases = [
        case("go to the kitchen", kitchen),
        case("go to the library", kitchen),
        case("don't go", "null"),
        case("go to the lift", "null"),
    ];
    scratch.write("mine.jsonl", cases.concat());
    let report = scratch.run(&["eval", "mine.jsonl"]);
    assert!(report.starts_with("line 2: go to the library\n  read as <[], to('library'), stop>\n  go to "), "{report}");
    assert!(
        report.contains("line 4: ") && report.ends_with("Right: 2 of 4 (50.0 %). Sure: 3, of which wrong: 2.\n"),
        "{report}"
    );
    assert_eq!(
        json_lines(&scratch.run(&["eval", "--json", &project("corpus/ward.jsonl")]))[0]["right"],
        crate::support::cases("ward").len()
    );

    for (bad, cause) in [
        (case("left", "[[0, 0]]"), "three corners"),
        (case("left", "null").replace("goal", "gaol"), "`goal`"),
        (case("left", "null").replace("1.8", "-9"), "off the map"),
    ] {
        scratch.write("mine.jsonl", cases[0].clone() + &bad);
        let message = scratch.error(&["eval", "mine.jsonl"]);
        assert!(message.contains("mine.jsonl: line 2") && message.contains(cause), "{message}");
    }
}
