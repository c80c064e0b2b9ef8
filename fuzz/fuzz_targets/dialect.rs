//! Any text as an expression of each dialect and of `compare`: reading it, and running its translation.

#![no_main]

use stackc_lang::diagnostic::Kind;
use stackc_lang::dialect::compare::Operation;
use stackc_lang::dialect::{Failure, IntegerType, System, Translation};
use stackc_lang::interpret::Interpreter;
use stackc_lang::source::{Source, SourceMap};

fn run(translation: &Translation, sources: &SourceMap) {
    if let Err(Failure::Rejected(diagnostic)) = translation.run(&mut Interpreter::default()) {
        // Anything else would speak of stk that the user never wrote.
        let expected = [Kind::CompileError, Kind::Dialect, Kind::ZeroDivisor];
        assert!(expected.contains(&diagnostic.kind), "{diagnostic:?} in {}", translation.stk());
        stackc_fuzz::inspect(&diagnostic, sources);
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut sources = SourceMap::default();
    let file = sources.add(Source::new("fuzz", text));
    let (text, ty) = (sources[file].text(), IntegerType::ALL[text.len() % IntegerType::ALL.len()]);
    for system in System::ALL {
        match system.translate(text, file, system.takes_type().then_some(ty)) {
            Ok(translation) => run(&translation, &sources),
            Err(diagnostic) => stackc_fuzz::inspect(&diagnostic, &sources),
        }
    }
    match Operation::read(text, file, ty) {
        Ok(operation) => {
            let systems = System::ALL.into_iter().map(Some).chain([None]);
            systems.flat_map(|system| operation.translate(system)).for_each(|translation| run(&translation, &sources));
        }
        Err(diagnostic) => stackc_fuzz::inspect(&diagnostic, &sources),
    }
});
