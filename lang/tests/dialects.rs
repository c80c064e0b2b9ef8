//! The dialect readers on input that no command line could carry, and on input that nobody would write.

use stackc_lang::diagnostic::Kind;
use stackc_lang::dialect::compare::Operation;
use stackc_lang::dialect::{Failure, IntegerType, System};
use stackc_lang::entity::Entity;
use stackc_lang::interpret::Interpreter;
use stackc_lang::source::FileId;

fn evaluate(system: System, text: &str) -> Result<String, Failure> {
    let translation = system.translate(text, FileId::new(0), None)?;
    Ok(system.format(translation.run(&mut Interpreter::new(None))?))
}

const NESTINGS: [(System, &str, &str, &str); 7] = [
    (System::Rue, "(", "1", ")"),
    (System::Rue, "~~", "1", ""),
    (System::Rue, "-(", "1", ")"),
    (System::Murphi, "true ? ", "1", " : 0"),
    (System::Gawk, "(", "1", ")"),
    (System::Gawk, "or(0, ", "1", ")"),
    (System::Clarity, "(bit-or ", "1", ")"),
];

#[test]
fn a_million_levels_are_a_located_error_and_a_hundred_are_fine() {
    for (system, open, middle, close) in NESTINGS {
        let nested = |depth| [&open.repeat(depth), middle, &close.repeat(depth)].concat();
        assert_eq!(evaluate(system, &nested(100)).unwrap(), "1", "{open}");
        let deep = [open.repeat(1_000_000), "x".into()].concat();
        let error = system.translate(&deep, FileId::new(0), None).unwrap_err();
        assert_eq!(error.kind, Kind::TooDeep, "{open}");
        assert!(error.location().end < 10_000);
    }
    let error = Operation::read(&"(".repeat(1_000_000), FileId::new(0), IntegerType::I32).unwrap_err();
    assert_eq!(error.kind, Kind::TooDeep);
}

#[test]
fn a_typesetters_characters_and_the_wrong_case_are_named() {
    let help =
        |system: System, text| system.translate(text, FileId::new(0), None).unwrap_err().help.unwrap_or_default();
    for system in System::ALL {
        for dash in ["−1", "–1", "—1"] {
            assert!(help(system, dash).contains("Unicode minus"), "{system:?} {dash}");
        }
        assert!(help(system, "“1”").contains("curly quote"), "{system:?}");
    }
    assert!(help(System::Rue, "True").contains("`true` is written in lower case"));
    assert!(help(System::Clarity, "(bit-not FALSE)").contains("`false` is written in lower case"));
}

#[test]
fn a_long_chain_is_not_a_deep_one() {
    assert_eq!(evaluate(System::Rue, &vec!["1"; 5000].join(" + ")).unwrap(), "5000");
    assert_eq!(evaluate(System::Murphi, &vec!["true"; 5000].join(" & ")).unwrap(), "true");
}

/// Every sequence of up to four of these tokens gives a value, or a failure that points into the text.
#[test]
fn any_tokens_end_in_a_value_or_a_located_failure() {
    let alphabets: [(System, &[&str]); 4] = [
        (System::Rue, &["1", "0", "true", "(", ")", "-", "!", "/", "<", "&&", "é"]),
        (System::Murphi, &["1", "0", "true", "(", "-", "¬", "%", "=", "&", "?", ":", "/*"]),
        (System::Gawk, &["1", "e", ".", "0x", "(", ")", ",", "-", "compl(", "or(1,", "é"]),
        (System::Clarity, &["1", "u", "-", " ", "true", "(", ")", ";", "(bit-or 1 ", "(bit-not ", "é"]),
    ];
    for (system, tokens) in alphabets {
        let mut texts = vec![String::new()];
        for _ in 0..4 {
            texts = texts.iter().flat_map(|text| tokens.iter().map(move |token| format!("{text}{token}"))).collect();
            for text in &texts {
                let spans = match evaluate(system, text) {
                    Ok(_) => continue,
                    Err(Failure::Rejected(error)) => error.spans().collect(),
                    Err(Failure::Fault(fault)) => fault.trace,
                    Err(Failure::Load(error)) => panic!("{error}"),
                };
                assert!(!spans.is_empty() && spans.iter().all(|span| text.get(span.range()).is_some()), "{text}");
            }
        }
    }
}
