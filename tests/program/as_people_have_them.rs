//! Files that other programs and people wrote read like clean ones.

use crate::support::*;

const MASK: &str = "image: C:\\maps\\Stairs.PGM\nresolution: 0.5\norigin: [14, 8.5, -nan]\nnegate: 0\nmode: raw\n\
    occupied_thresh: 0.65\nfree_thresh: 0.25\n";

#[test]
fn json_with_comments_and_trailing_commas_in_windows_1252_reads() {
    let scratch = Scratch::new();
    scratch.copy_ward();
    let names = scratch.read("ward.landmarks.json").replace("\"kitchen\"]", "\"kitchen\", \"café\",] /* Zoë's */");
    let batch = "// one\n{\"id\": 1, \"from\": [2, 10, 0,], \"say\": \"go to the café\"}, # the kitchen\n";
    for (name, text) in [("ward.landmarks.json", &names[..]), ("batch.jsonl", batch)] {
        scratch.write(name, text.chars().map(|letter| letter as u8).collect::<Vec<u8>>());
    }
    scratch.write("ward.taught.json", "{\"format\": 1, // none yet\n\"lessons\": [],}");
    let answers = json_lines(&scratch.run(&["resolve", "--map", "ward.yaml", "--batch", "batch.jsonl"]));
    assert!(answers.len() == 1 && answers[0]["outcome"] == "go", "{answers:?}");
}

#[test]
fn a_keep_out_mask_is_announced_and_counted_and_shuts_the_way() {
    let scratch = Scratch::new();
    scratch.copy_ward();
    scratch.write("batch.jsonl", r#"{"id": 1, "from": [2, 10, 0], "say": "go to the day room"}"#);
    let outcome =
        || json_lines(&scratch.run(&["resolve", "--map", "ward.yaml", "--batch", "batch.jsonl"]))[0]["outcome"].clone();
    assert_eq!(outcome(), "go");
    scratch.write("keepout_mask.yaml", MASK);
    scratch.write("stairs.pgm", "P2 1 7 255 100 100 100 100 100 100 50\n");
    let output = scratch.sayway(&["map", "show", "--map", "ward.yaml"]).output().unwrap();
    let notices = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(notices.contains("keeping out of what keepout_mask.yaml marks") && notices.contains("shades"), "{notices}");
    assert!(json_lines(&succeeded(output))[0]["keep_out_zones"].as_u64() > Some(0));
    assert_eq!(outcome(), "refuse");
}
