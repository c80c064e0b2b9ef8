use std::sync::{Mutex, mpsc};
use std::thread;

use stackc_jit::{Compiler, ErrorKind, Interrupt};

use crate::{f, program};

#[test]
fn an_interrupt_from_another_thread_stops_loops_and_calls() {
    for endless in
        ["[TRUE] loop", "0n64 -1i64 Nat64 cast [dynamic drop] for", "90 fib drop", "[1000 [] times TRUE] loop"]
    {
        let source = r#"{} () {} "started" importFunction
            {n: Int32;} Int32 {} [n:; n 2 < [n] [n 1 - fib n 2 - fib +] if] "fib" function "#;
        let body = format!("b: 100 Nat8 buffer; [started {endless}] when b dynamic size");
        let (interrupt, (started, start)) = (Interrupt::new(), mpsc::channel());
        let compiler =
            Compiler::new().interrupt(&interrupt).memory_limit(100).import("started", move || started.send(()));
        let program = compiler.compile(source.to_owned() + &f("spin: Cond;", "Int32", &body)).unwrap();
        let export = program.export::<bool, i32>("f").unwrap();
        let stopper = thread::spawn(move || start.recv().map(|()| interrupt.request()));
        let error = export.call(true).unwrap_err();
        assert_eq!((error.kind(), error.location().is_some()), (ErrorKind::Interrupted, true));
        stopper.join().unwrap().unwrap();
        assert_eq!(export.call(false).unwrap(), 100);
    }
}

#[test]
fn an_interrupt_stops_the_checker() {
    let interrupt = Interrupt::new();
    interrupt.request();
    // Unless it is stopped first, the checker comes to an unknown name.
    let error = Compiler::new().interrupt(&interrupt).compile("1000000 [drop] unroll oops").unwrap_err();
    assert_eq!((error.kind(), error.location().is_some(), interrupt.cancel()), (ErrorKind::Interrupted, true, false));
}

#[test]
fn a_request_stops_one_call() {
    let interrupt = Interrupt::new();
    let program = Compiler::new().interrupt(&interrupt).compile(f("", "Int32", "7")).unwrap();
    let export = program.export::<(), i32>("f").unwrap();
    interrupt.request();
    assert_eq!(export.call(()).unwrap_err().kind(), ErrorKind::Interrupted);
    assert_eq!(export.call(()).unwrap(), 7);
}

#[test]
fn threads_take_turns_at_a_program_in_a_mutex() {
    let source =
        "count: 1 Int32 buffer;".to_owned() + &f("n: Int32;", "Int32", "count 0 at 1 + dup count 0 put swap /");
    let shared = Mutex::new(program(&source));
    let call = |n| shared.lock().unwrap().export::<i32, i32>("f").unwrap().call(n);
    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| (0..100).for_each(|n| assert_eq!(call(n % 2).is_ok(), n % 2 == 1)));
        }
    });
    assert_eq!(call(1).unwrap(), 401);
}

#[test]
fn programs_on_several_threads_read_one_slice() {
    let numbers: Vec<u64> = (1..=1000).collect();
    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                let program = program(&f("b: Nat64 Buffer;", "Nat64", "0n64 swap [+] each"));
                assert_eq!(program.export::<&[u64], u64>("f").unwrap().call(&numbers).unwrap(), 500_500);
            });
        }
    });
}
