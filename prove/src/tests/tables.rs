//! Tables that the top level fills at run time.

use super::*;

const CRC: &str = "
    step: [c:; c 1 rshift c 1n32 and neg 0xEDB8_8320n32 and xor];
    table: 256 Nat32 buffer;
    0 256 [i:; i Nat32 cast 8 [step] times table i put] for
    other: 4 Nat8 buffer;";
const UPDATE: &str = "{crc: Nat32; byte: Nat8;} Nat32";
const BY_TABLE: &str = "crc: byte:;; table crc Nat8 cast byte xor at crc 8 rshift xor";
const BY_BITS: &str = "Nat32 cast xor 8 [step] times";

fn decide(prelude: &str, signature: &str, bodies: [&str; 2]) -> Result<Decision, Obstacle> {
    let (unit, question) = pair(prelude, signature, bodies).unwrap();
    refute(&unit, question)
}

fn crc_after(more: &str) -> Result<Decision, Obstacle> {
    decide(&format!("{CRC}\n{more}"), UPDATE, [BY_TABLE, BY_BITS])
}

#[test]
fn a_buffer_is_the_table_that_the_top_level_leaves() {
    assert_eq!(crc_after(""), Ok(Decision::Never));
    assert!(matches!(crc_after("0n32 table 201 put"), Ok(Decision::At(_))));
    assert_eq!(
        crc_after(r#"{} () {} [table 0 at printLine 1n8 other 0 put] "main" exportFunction"#),
        Ok(Decision::Never)
    );
    // No one can call this after the top level.
    assert_eq!(crc_after(r#"{} () {} [0n32 table 0 put] "clear" function clear"#), Ok(Decision::Never));
}

#[test]
fn a_buffer_that_may_change_is_no_table() {
    for more in [
        r#"{} () {} [1n32 table 0 put] "main" exportFunction"#,
        r#"{} () {} [table 0 4 slice 1n32 swap fill] "spoil" function {} () {} [spoil] "h" exportFunction"#,
        r#"part: table 8 4 slice; {} () {} [1n32 part 0 put] "main" exportFunction"#,
        r#"either: argumentCount 9 < [table] [1 Nat32 buffer] if; {} () {} [1n32 either 0 put] "h" exportFunction"#,
    ] {
        assert!(matches!(crc_after(more), Err(Obstacle::MutableBuffer(_))), "{more}");
    }
}

#[test]
fn slices_fields_and_bytes_are_read_as_the_interpreter_reads_them() {
    let prelude = "
        bytes: 40 Nat8 buffer; 0 40 [i:; i i * 7 + Nat8 cast bytes i put] for
        words: 9 Int16 buffer; 0 9 [i:; i -999 * Int16 cast words i put] for
        rows: 5 {tag: Nat8; value: Int32; last: Nat8;} buffer;
        0 5 [i:; {tag: i Nat8 cast; value: i -77 *; last: i 9 + Nat8 cast;} rows i put] for
        inner: words 2 5 slice; none: 0 {tag: Nat8; value: Int32;} buffer;";
    for body in [
        "bytes swap Int32 load",
        "bytes 3 30 slice 2 9 slice swap Nat16 loadBig Int32 cast",
        "words 1 8 slice swap at Int32 cast",
        "inner swap at Int32 cast inner size +",
        "x:; x 3i8 = [words 9 0 slice size] [0] if",
        "x:; x 3i8 = [words 8 2 slice size] [0] if",
        "x:; x 3i8 = [words -1 dynamic 2 slice size] [0] if",
        "r: rows swap at; r.value r.last Int32 cast +",
        "r: rows 1 3 slice swap at; r.tag Int32 cast",
        "r: none swap at; r.value",
    ] {
        let (unit, question) = pair(prelude, "{x: Int8;} Int32", [body, "drop 0"]).unwrap();
        let mut program = Program::start(&unit, &ample()).unwrap();
        // The same function, as the list of what it gives.
        let side = |x: i8| match program.trial(question, vec![x.into()]) {
            Trial::Refuted(Counterexample { answers, .. }) => {
                Some(format!("{} [{}]", Scalar::from(x).literal(), answers[0].as_ref().ok()?[0].literal()))
            }
            Trial::Passed | Trial::Inconclusive => Some(format!("{} [0]", Scalar::from(x).literal())),
        };
        let sides: Vec<String> = (i8::MIN..=i8::MAX).filter_map(side).collect();
        let listed = format!("({} [FALSE dynamic assert 0]) case", sides.join(" "));
        assert_eq!(decide(prelude, "{x: Int8;} Int32", [body, &listed]), Ok(Decision::Never), "{body}");
    }
}

#[test]
fn every_bit_of_an_index_counts() {
    for schema in ["Int8", "Nat16", "Int32", "Nat64", "Int64", "Nat128"] {
        let (signature, checked) = (format!("{{x: {schema};}} Nat8"), "x:; x Nat128 cast 4n128 < assert x Nat8 cast");
        assert_eq!(decide("", &signature, ["(0n8 1n8 2n8 3n8) swap at", checked]), Ok(Decision::Never), "{schema}");
    }
}

#[test]
fn a_huge_buffer_is_not_copied() {
    let verdict = decide("t: 300_000_000 Nat8 buffer;", "{x: Nat8;} Nat8", ["t 5 at +", ""]);
    assert!(matches!(verdict, Err(Obstacle::Operation { word: "at", .. })));
}
