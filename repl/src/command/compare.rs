use std::ffi::OsString;

use clap::Args;
use stackc_lang::dialect::compare::Operation;
use stackc_lang::dialect::{Failure, IntegerType, System};
use stackc_lang::scalar::{Scalar, ScalarSchema};
use stackc_lang::source::{Source, SourceMap};

use super::dialect::{integer_types, report};
use crate::backend::Backend;
use crate::context::Context;
use crate::options::EngineOptions;
use crate::outcome::Outcome;
use crate::output::Output;
use crate::style::Role;

#[derive(Args)]
pub struct Compare {
    #[command(flatten)]
    engine: EngineOptions,
    /// The type of the numbers; gawk and Clarity use their own
    #[arg(long = "type", value_name = "TYPE", value_parser = integer_types(), default_value = "i32")]
    ty: IntegerType,
    /// One of `& | ^ ~ << >>` on integers, in C notation, such as '-8 >> 65'
    #[arg(allow_hyphen_values = true)]
    expression: OsString,
}

/// What one system makes of the operation.
struct Row {
    name: &'static str,
    /// Absent if the system refuses.
    result: Option<Scalar>,
    reason: String,
}

/// Marks a result that is not the same number as stk's.
const MARK: &str = "differs";

impl Compare {
    pub fn run(self, context: &Context) -> Outcome {
        let mut sources = SourceMap::default();
        let file = sources.add(Source::from_bytes("<compare>", self.expression.as_encoded_bytes().into()));
        let rows = Operation::read(sources[file].text(), file, self.ty).map_err(Failure::from).and_then(|operation| {
            let systems = std::iter::once(None).chain(System::ALL.map(Some));
            systems.map(|system| self.row(&operation, system)).collect::<Result<Vec<_>, _>>()
        });
        let rows = rows.map_err(|failure| report(failure, &sources, context))?;

        let widest = |cell: fn(&Row) -> String| rows.iter().map(|row| cell(row).len()).max().unwrap_or(0);
        let (decimal_width, hex_width) = (widest(Row::decimal), widest(Row::hex));
        let differs = |row: &Row| row.decimal() != rows[0].decimal();
        let mark_width = if rows.iter().any(differs) { MARK.len() + 2 } else { 0 };
        Output::buffered(|output| {
            rows.iter().try_for_each(|row| {
                let mark = format!("{:mark_width$}", if differs(row) { MARK } else { "" });
                let mark = context.palette.paint(Role::Warning, mark);
                let (decimal, hex) = (row.decimal(), row.hex());
                writeln!(output, "{:8} {decimal:>decimal_width$}  {hex:hex_width$}  {mark}{}", row.name, row.reason)
            })
        })
    }

    fn row(&self, operation: &Operation, system: Option<System>) -> Result<Row, Failure> {
        let run = operation.translate(system).map(|stk| stk.run(Backend::new(self.engine, None).engine_mut()));
        let (result, reason) = match run {
            Ok(Ok(value)) => {
                // gawk's results are whole numbers below 2^64.
                let whole = if value.schema().is_real() { value.cast(ScalarSchema::Nat64) } else { value };
                (Some(whole), operation.rule(system, value))
            }
            Ok(Err(Failure::Rejected(diagnostic))) => (None, diagnostic.message),
            Ok(Err(Failure::Fault(fault))) => (None, fault.to_string()),
            Ok(Err(failure @ Failure::Load(_))) => return Err(failure),
            Err(unwritable) => (None, unwritable),
        };
        Ok(Row { name: system.map_or("stk", System::name), result, reason })
    }
}

impl Row {
    fn decimal(&self) -> String {
        self.result.map_or("refuses".into(), |result| result.to_string())
    }

    fn hex(&self) -> String {
        self.result.map(|result| format!("{:#x}", result.bits())).unwrap_or_default()
    }
}
