use super::tidying::MOST_CONDITIONS;
use crate::talk::language::{Command, Description, Language, Locale, MOST_WORDS};

fn read(language: &Language, sentence: &str) -> Option<Description> {
    let utterance = language.understand(sentence);
    if let Command::Described(description) = utterance.command { Some(description) } else { utterance.fallback }
}

fn language() -> Language {
    Language::new(Locale::english(), [["piano".to_owned()].as_slice()]).with_looks(&[vec!["blue".to_owned()]])
}

#[test]
fn a_description_grows_no_faster_than_its_words() {
    let (language, entries, mut random) =
        (language(), Locale::english().lexicon.entries(), fastrand::Rng::with_seed(8));
    let common = ["go", "the piano", "the blue corridor", "on either side", "past", "to", "and", "take a left", "."];
    let mut described = 0;
    for _ in 0..300 {
        let phrase = |random: &mut fastrand::Rng| match random.u8(..3) {
            0 => entries[random.usize(..entries.len())].text.as_str(),
            _ => common[random.usize(..common.len())],
        };
        let refrain: Vec<&str> = (0..random.usize(2..8)).map(|_| phrase(&mut random)).collect();
        let sentence = refrain.repeat(random.usize(1..20)).join(" ");
        let Some(description) = read(&language, &sentence) else { continue };
        let conditions = || description.actions.iter().map(|action| action.conditions().len());
        assert!(conditions().all(|count| count <= MOST_CONDITIONS), "{sentence}");
        assert!(
            description.actions.len() + conditions().sum::<usize>() <= 2 * sentence.split(' ').count(),
            "{sentence}"
        );
        described += 1;
    }
    assert!(described > 100, "{described}");
}

#[test]
fn remarks_cannot_pile_up_on_one_move() {
    let with_remarks = |count: usize| format!("Go three blocks. {}", "You will pass the piano. ".repeat(count));
    assert_eq!(read(&language(), &with_remarks(5)).unwrap().actions[0].conditions().len(), 5);
    assert_eq!(read(&language(), &with_remarks(MOST_WORDS / 8)), None);
}
