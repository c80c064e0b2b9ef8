use pretty_assertions::assert_eq;
use stackc_lang::check::Options;
use stackc_lang::source::{MAX_SOURCE_BYTES, Source};

use crate::Bench;

const PROGRAM: &str = "# Größe: 5 €\nsize2: 0XFF;\n\t\"a\nb\" size printStack drop\n  size2 # é\n\tprintStack oops\n";

/// The program as people save it.
fn variants() -> Vec<Vec<u8>> {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let windows_1252 = |text: &str| text.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect();
    let (marked, dos) = (format!("\u{feff}{PROGRAM}"), PROGRAM.replace('\n', "\r\n"));
    vec![
        PROGRAM.into(),
        PROGRAM.trim_end().into(),
        PROGRAM.replace('\n', "\r").into(),
        PROGRAM.replace(' ', "\u{a0}").into(),
        windows_1252(&dos),
        windows_1252(&PROGRAM.replace(' ', "\u{a0}")),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&dos, u16::to_le_bytes),
        marked.into(),
        dos.into(),
    ]
}

#[test]
fn a_program_or_a_module_means_the_same_however_it_was_saved() {
    for bytes in variants() {
        let mut bench = Bench::default();
        bench.files.contents.push(("mön dule.stk", bytes.clone()));
        for source in [Source::from_bytes("mön dule.stk", bytes), Source::new("main", "\"mön dule.stk\" use")] {
            let checked = bench.session.check(source, Options::PROGRAM, &mut bench.files);
            let places: Vec<String> =
                checked.diagnostics.iter().map(|d| bench.session.sources().locate(d.primary.span)).collect();
            assert_eq!(places, ["mön dule.stk:6:13"]);
            assert_eq!(bench.run(&checked), "3\n255\nerror: unknown-name");
        }
    }
}

/// A host reads one byte more than the limit, and no further.
#[test]
fn a_file_that_shrinks_when_it_is_decoded_is_not_cut_short() {
    for (start, filler) in [(&b"1 drop\r\n"[..], &b"#\r\n"[..]), (b"\xef\xbb\xbf", b" "), (b"\xff\xfe", b" \0")] {
        let mut bytes = [start, &filler.repeat(MAX_SOURCE_BYTES / filler.len() + 1)].concat();
        bytes.truncate(MAX_SOURCE_BYTES + 1);
        let mut bench = Bench::default();
        let checked = bench.session.check(Source::from_bytes("large", bytes), Options::PROGRAM, &mut bench.files);
        assert_eq!(bench.run(&checked), "error: too-large");
    }
}

#[test]
fn the_name_of_a_field_is_shown_without_its_invisible_characters_acting() {
    assert_eq!(Bench::default().enter("{a\u{202e}b: 1;} printStack"), "{a\\u{202e}b: 1;}\n");
}

#[test]
fn no_control_character_gets_from_a_source_into_a_message() {
    let programs = [
        "\"\x1b[2J\" compileError",
        "\"\x1b\u{9b}\" 1 +",
        "[\"\x1b\"] 1 swap rot",
        "\"\x1b.stk\" use",
        "\"\x1b\" use",
        "{} () {} [] \"\x1b\" function",
        "a\u{202e}b",
        "{a\u{202e}: 1;}.b",
        "'\x1b\x1b'",
        "'\x1bab'",
        "\"\\\x1b\"",
        "1\u{202e}",
    ];
    for program in programs {
        let diagnostic = Bench::default().check(program, Options::PROGRAM).diagnostics.pop().unwrap();
        let labels = diagnostic.labels.iter().chain([&diagnostic.primary]).map(|label| &label.message);
        for text in labels.chain([&diagnostic.message]).chain(&diagnostic.notes).chain(&diagnostic.help) {
            assert!(!text.contains(stackc_lang::diagnostic::is_unprintable), "{text:?}");
        }
    }
}
