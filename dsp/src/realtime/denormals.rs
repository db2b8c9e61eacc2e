//! Makes the processor treat denormal numbers as zero: they can cost a hundred times more.

/// Flushes denormals on this thread while it lives, then puts the caller's mode back.
pub struct FlushDenormals(control::Word);

impl FlushDenormals {
    #[inline(always)]
    pub fn new() -> Self {
        let before = control::read();
        control::write(before | control::FLUSH);
        Self(before)
    }
}

impl Drop for FlushDenormals {
    #[inline(always)]
    fn drop(&mut self) {
        // The flags that tell of a NaN or an infinity stay raised, as after any other arithmetic.
        control::write(control::read() & !control::FLUSH | self.0);
    }
}

#[cfg(target_arch = "x86_64")]
mod control {
    use core::arch::asm;

    pub type Word = u32;
    /// MXCSR's flush-to-zero and denormals-are-zero bits.
    pub const FLUSH: Word = 1 << 15 | 1 << 6;

    #[inline(always)]
    pub fn read() -> Word {
        let mut word = 0;
        // SAFETY: float environment. It writes four bytes, to a local.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut word, options(nostack)) };
        word
    }

    #[inline(always)]
    pub fn write(word: Word) {
        // SAFETY: float environment. The word came from `read`, and differs at most in `FLUSH`.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const word, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod control {
    use core::arch::asm;

    pub type Word = u64;
    /// FPCR's flush-to-zero bit.
    pub const FLUSH: Word = 1 << 24;

    #[inline(always)]
    pub fn read() -> Word {
        let word;
        // SAFETY: float environment. It only reads a register that user code may read.
        unsafe { asm!("mrs {}, fpcr", out(reg) word, options(nostack)) };
        word
    }

    #[inline(always)]
    pub fn write(word: Word) {
        // SAFETY: float environment. The word came from `read`, and differs at most in `FLUSH`.
        unsafe { asm!("msr fpcr, {}", in(reg) word, options(nostack)) };
    }
}

/// Elsewhere denormals stay: slower at worst, never wrong.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod control {
    pub type Word = u32;
    pub const FLUSH: Word = 0;

    pub fn read() -> Word {
        0
    }

    pub fn write(_: Word) {}
}
