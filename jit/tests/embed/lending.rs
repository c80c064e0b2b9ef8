use stackc_jit::{Compiler, ErrorKind};

use crate::{blame, f, program};

const HELPERS: &str = r#"
    own: 4 Nat8 buffer;
    {b: Nat8 Buffer;} () {} "look" importFunction
    {a: Nat8 Buffer; b: Nat8 Buffer;} () {} "copy" importFunction
    {b: Nat8 Buffer;} () {} [b:; 1n8 b 0 put] "poke" function
    {a: Nat8 Buffer; b: Nat8 Buffer;} (Nat8 Buffer Nat8 Buffer) {} [swap] "swapped" function
    {a: Nat8 Buffer; b: Nat8 Buffer; n: Int32;} () {} [
        a: b: n:;;; n 0 > [b a n 1 - turn] [b poke] if
    ] "turn" function
"#;

#[test]
fn a_shared_slice_is_refused_wherever_a_write_can_reach_it() {
    for (body, write) in [
        ("1n8 b 0 put", Some("put")),
        ("b read drop", Some("read")),
        ("b poke", Some("put")),
        ("b dynamic poke", Some("put")),
        ("(b own) dynamic 0 at poke", Some("put")),
        ("b size 9 > [b] [own] if poke", Some("put")),
        ("b size (1 [own] 2 [b] [own]) case poke", Some("put")),
        ("own own b 3 [rot] times poke drop2", Some("put")),
        ("b own swapped poke drop", Some("put")),
        ("b own 3 turn", Some("put")),
        ("own b copy", Some("copy")),
        ("b own copy", None),
        ("b look", None),
        ("b b size write", None),
        ("b own swapped drop poke", None),
        ("b 0 at own 0 put own poke", None),
        ("b size Nat8 buffer poke", None),
    ] {
        let source = HELPERS.to_owned() + &f("b: Nat8 Buffer;", "", &format!("b:; {body}"));
        let compiler = Compiler::new().import("look", |_: &[u8]| ());
        let program = compiler.import("copy", |a: &[u8], b: &mut [u8]| b[0] = a[0]).compile(&source).unwrap();
        program.export::<&mut [u8], ()>("f").unwrap().call(&mut [7; 4]).unwrap();
        match (program.export::<&[u8], ()>("f"), write) {
            // The bytes lie in a page that cannot be written.
            (Ok(export), None) => export.call(b"read only").unwrap(),
            (Err(error), Some(write)) => {
                assert_eq!((error.kind(), blame(&error, &source)), (ErrorKind::Usage, ("read-only", write)), "{body}");
                assert_eq!(error.message(), "`f` may write to its input 1, so the host must lend it as `&mut [u8]`");
            }
            (outcome, _) => panic!("{body}: {outcome:?}"),
        }
    }
}

#[test]
fn a_slice_is_not_copied() {
    let source = r#"{b: Nat32 Buffer;} Nat64 {} "address" importFunction "#.to_owned();
    let compiler = Compiler::new().import("address", |slice: &[u32]| slice.as_ptr().addr() as u64).memory_limit(0);
    let program = compiler.compile(source + &f("b: Nat32 Buffer;", "Nat64", "address")).unwrap();
    let numbers = vec![0; 1000];
    let address = program.export::<&[u32], u64>("f").unwrap().call(&numbers).unwrap();
    assert_eq!(address, numbers.as_ptr().addr() as u64);
}

#[test]
fn shared_slices_may_overlap() {
    let body = "a: b: c:;;; 0 c size [i:; a i at b i at + c i put] for";
    let program = program(&f("a: Int16 Buffer; b: Int16 Buffer; c: Int16 Buffer;", "", body));
    let (numbers, mut sums) = (vec![1, 2, 4, 8], vec![0; 3]);
    let add = program.export::<(&[i16], &[i16], &mut [i16]), ()>("f").unwrap();
    add.call((&numbers, &numbers[1..], &mut sums)).unwrap();
    assert_eq!(sums, [3, 6, 12]);
}

#[test]
fn a_returned_slice_is_a_copy() {
    let program = program(&f("b: Nat8 Buffer;", "Nat8 Buffer Nat8 Buffer", "dup"));
    let twice = program.export::<&mut [u8], (Vec<u8>, Vec<u8>)>("f").unwrap();
    for size in [0, 3] {
        let mut bytes = vec![5; size];
        let copies = twice.call(&mut bytes).unwrap();
        drop(bytes);
        assert_eq!(copies, (vec![5; size], vec![5; size]));
    }
}

#[test]
fn a_fault_keeps_what_was_written_and_nothing_beyond_the_slice_is_touched() {
    let program = program(&f("b: Nat64 Buffer;", "", "b:; 0 9 [i:; 7n64 b i put] for"));
    let mut numbers = [0; 5];
    let error = program.export::<&mut [u64], ()>("f").unwrap().call(&mut numbers[1..4]).unwrap_err();
    assert_eq!((error.message(), numbers), ("index out of range: index 3, size 3", [0, 7, 7, 7, 0]));
}

#[test]
fn a_slice_whose_size_is_no_int32_is_a_fault() {
    let program = program(&f("b: Nat8 Buffer;", "Int32", "size"));
    let size = program.export::<&[u8], i32>("f").unwrap();
    let untouched = memmap2::MmapOptions::new().len(1 << 31).no_reserve_swap().map_anon().unwrap();
    assert_eq!(size.call(&untouched).unwrap_err().code(), "buffer-size");
    assert_eq!(size.call(&untouched[1..]).unwrap(), i32::MAX);
}
