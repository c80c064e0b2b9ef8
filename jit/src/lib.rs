//! Compiles stk to x86-64 and runs it.
