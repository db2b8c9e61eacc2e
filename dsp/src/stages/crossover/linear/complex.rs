//! Vectors of complex numbers.

use crate::realtime::simd::*;

#[derive(Clone, Copy)]
pub struct Complex<S: Simd> {
    pub re: Floats<S>,
    pub im: Floats<S>,
}

impl<S: Simd> Complex<S> {
    #[inline(always)]
    pub fn load(simd: S, [re, im]: [&[f32]; 2], at: usize) -> Self {
        Self { re: load(simd, re, at), im: load(simd, im, at) }
    }

    #[inline(always)]
    pub fn store(self, [re, im]: [&mut [f32]; 2], at: usize) {
        store(self.re, re, at);
        store(self.im, im, at);
    }

    #[inline(always)]
    pub fn mul(self, by: Self) -> Self {
        Self {
            re: self.re.mul_sub(by.re, self.im * by.im),
            im: self.re.mul_add(by.im, self.im * by.re),
        }
    }

    #[inline(always)]
    pub fn mul_add(self, by: Self, plus: Self) -> Self {
        Self {
            re: self.re.mul_add(by.re, self.im.mul_add(-by.im, plus.re)),
            im: self.re.mul_add(by.im, self.im.mul_add(by.re, plus.im)),
        }
    }
}
