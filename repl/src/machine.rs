//! The outline of `stackc_jit::machine`, which has no code generator yet: it refuses every unit.

#![allow(dead_code)]

use std::sync::Arc;

use stackc_lang::ir::{FunctionId, GlobalId, SiteId, Unit};
use stackc_lang::runtime::{Console, Datum, Engine, Interrupt, LoadError, LoadErrorKind, Roots, Stop};
use stackc_lang::scalar::Scalar;

#[derive(Clone, Copy, Default)]
pub struct Cpu;

impl Cpu {
    pub const BASELINE: Self = Self;
    pub const MODERN: Self = Self;

    pub fn detect() -> Self {
        Self
    }
}

#[derive(Default)]
pub struct Options {
    pub cpu: Cpu,
    pub interrupt: Option<Interrupt>,
    pub libraries: bool,
}

pub struct CodeSymbol {
    pub name: Arc<str>,
    pub address: usize,
    pub size: usize,
}

pub struct Listing {
    pub function: FunctionId,
    pub name: Arc<str>,
    pub lines: Vec<Line>,
}

pub enum Line {
    Label(String),
    Instruction { text: String, site: Option<SiteId> },
}

pub fn assembly(_: &Unit, _: Cpu) -> Vec<Listing> {
    Vec::new()
}

pub fn optimised(_: &Unit, _: Cpu) -> String {
    String::new()
}

pub struct Machine;

impl Machine {
    pub fn new(_: Options) -> Self {
        Self
    }

    pub fn symbols(&self) -> Vec<CodeSymbol> {
        Vec::new()
    }

    pub fn assembly(&self, _: &Unit) -> Vec<Listing> {
        Vec::new()
    }
}

impl Engine for Machine {
    fn load(&mut self, _: &Unit) -> Result<(), LoadError> {
        Err(LoadError { kind: LoadErrorKind::UnsupportedHost, trace: Vec::new() })
    }

    fn call(&mut self, _: FunctionId, _: &[Scalar], _: &mut Console) -> Result<Vec<Datum>, Stop> {
        unreachable!("nothing is loaded")
    }

    fn global(&self, _: GlobalId) -> Option<Datum> {
        None
    }

    fn collect(&mut self, _: &Roots) {}
}
