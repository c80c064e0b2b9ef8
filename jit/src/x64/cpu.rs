/// The optional instructions that code may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cpu {
    pub(crate) bmi1: bool,
    pub(crate) bmi2: bool,
    pub(crate) lzcnt: bool,
    pub(crate) popcnt: bool,
    pub(crate) avx: bool,
}

impl Cpu {
    /// What every x86-64 CPU has.
    pub const BASELINE: Self = Self { bmi1: false, bmi2: false, lzcnt: false, popcnt: false, avx: false };
    /// All that the back end can use, whatever the host has. For listings that are the same everywhere.
    pub const MODERN: Self = Self { bmi1: true, bmi2: true, lzcnt: true, popcnt: true, avx: true };

    /// What the host has.
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        return Self {
            bmi1: is_x86_feature_detected!("bmi1"),
            bmi2: is_x86_feature_detected!("bmi2"),
            lzcnt: is_x86_feature_detected!("lzcnt"),
            popcnt: is_x86_feature_detected!("popcnt"),
            avx: is_x86_feature_detected!("avx"),
        };
        #[cfg(not(target_arch = "x86_64"))]
        Self::BASELINE
    }

    /// As much of this as the host can run.
    pub(crate) fn on_host(self) -> Self {
        let host = Self::detect();
        Self {
            bmi1: self.bmi1 && host.bmi1,
            bmi2: self.bmi2 && host.bmi2,
            lzcnt: self.lzcnt && host.lzcnt,
            popcnt: self.popcnt && host.popcnt,
            avx: self.avx && host.avx,
        }
    }
}
