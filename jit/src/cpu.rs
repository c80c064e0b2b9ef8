//! The instruction set extensions that the back end can use.

/// Expands rows of `Variant field "name for detection"` to [`Feature`] and [`Cpu`].
macro_rules! features {
    ($($Name:ident $field:ident $detected:tt;)+) => {
        /// An extension that an operation needs.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature {
            /// None: every x86-64 CPU will do.
            Baseline,
            $($Name,)+
        }

        impl Feature {
            pub const EXTENSIONS: &[Self] = &[$(Self::$Name),+];
        }

        /// The optional instructions that code may use.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct Cpu {
            $($field: bool,)+
        }

        impl Cpu {
            /// What every x86-64 CPU has.
            pub const BASELINE: Self = Self { $($field: false,)+ };
            /// All that the back end can use, whatever the host has. For listings that are the same everywhere.
            pub const MODERN: Self = Self { $($field: true,)+ };

            /// What the host has. AVX counts only if the operating system saves its registers.
            pub fn detect() -> Self {
                #[cfg(target_arch = "x86_64")]
                return Self { $($field: is_x86_feature_detected!($detected),)+ };
                #[cfg(not(target_arch = "x86_64"))]
                Self::BASELINE
            }

            /// As much of this as the host can run.
            pub(crate) fn on_host(self) -> Self {
                let host = Self::detect();
                Self { $($field: self.$field && host.$field,)+ }
            }

            /// The same without one extension, and without those that no CPU has apart from it.
            pub fn without(self, feature: Feature) -> Self {
                Self { $($field: self.$field && !Feature::$Name.needs(feature),)+ }
            }

            #[inline]
            pub fn has(self, feature: Feature) -> bool {
                match feature {
                    Feature::Baseline => true,
                    $(Feature::$Name => self.$field,)+
                }
            }
        }
    };
}

features! {
    Bmi1    bmi1    "bmi1";
    Bmi2    bmi2    "bmi2";
    Lzcnt   lzcnt   "lzcnt";
    Popcnt  popcnt  "popcnt";
    Sse42   sse42   "sse4.2";
    Avx     avx     "avx";
    Avx2    avx2    "avx2";
    Aes     aes     "aes";
    Sha     sha     "sha";
    Pclmul  pclmul  "pclmulqdq";
    Vpclmul vpclmul "vpclmulqdq";
}

impl Feature {
    fn needs(self, other: Self) -> bool {
        self == other || matches!((self, other), (Self::Avx2 | Self::Vpclmul, Self::Avx))
    }
}

impl Cpu {
    /// Whether vectors live in vector registers. If not, each is two or four words.
    #[inline]
    pub(crate) fn has_vectors(self) -> bool {
        self.has(Feature::Avx2)
    }
}
