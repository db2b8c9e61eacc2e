// A clipper oversampled by JUCE, as a filter for the benchmark to talk to.
//
// Arguments: "fir" or "iir", the number of 2x stages, the gain, and the block size.
// A request is a frame count (u32), then the left and the right samples (f32).
// The answer is the processed samples, then the seconds that they took (f64).

#include <juce_dsp/juce_dsp.h>

#include <chrono>
#include <cstdio>

int main(int, char** arguments) {
    using Oversampling = juce::dsp::Oversampling<float>;
    const auto filter = std::string(arguments[1]) == "fir" ? Oversampling::filterHalfBandFIREquiripple
                                                           : Oversampling::filterHalfBandPolyphaseIIR;
    const float gain = std::stof(arguments[3]);
    const size_t blockFrames = std::stoul(arguments[4]);
    Oversampling oversampling(2, std::stoul(arguments[2]), filter, true);
    oversampling.initProcessing(blockFrames);
    const juce::ScopedNoDenormals noDenormals;

    for (uint32_t frames; std::fread(&frames, sizeof frames, 1, stdin) == 1;) {
        std::vector<float> samples(2 * frames);
        if (std::fread(samples.data(), sizeof(float), samples.size(), stdin) != samples.size()) return 1;
        float* channels[] = {samples.data(), samples.data() + frames};

        const auto start = std::chrono::steady_clock::now();
        for (size_t done = 0; done < frames; done += blockFrames) {
            juce::dsp::AudioBlock<float> block(channels, 2, done, std::min(blockFrames, frames - done));
            auto high = oversampling.processSamplesUp(block);
            for (size_t channel = 0; channel < 2; ++channel) {
                float* x = high.getChannelPointer(channel);
                for (size_t n = 0; n < high.getNumSamples(); ++n) x[n] = std::min(std::max(x[n] * gain, -1.f), 1.f);
            }
            oversampling.processSamplesDown(block);
        }
        const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();

        std::fwrite(samples.data(), sizeof(float), samples.size(), stdout);
        std::fwrite(&seconds, sizeof seconds, 1, stdout);
        std::fflush(stdout);
    }
}
