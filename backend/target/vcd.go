package target

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	// maxVCDBytes bounds a file and also its values once they are padded. It is
	// room for a test of some hundred thousand steps.
	maxVCDBytes = 256 << 20
	// maxSignalWidth is far above the 32 bits of a port.
	maxSignalWidth = 4096
)

// Waves are the signals of a VCD file. Times are in nanoseconds.
type Waves struct {
	End     float64  `json:"end"`
	Signals []Signal `json:"signals"`
}

// Signal is one wire or bus.
type Signal struct {
	Name    string   `json:"name"`
	Width   int      `json:"width"`
	Changes []Change `json:"changes"`
}

// Change is a signal's value from some time on: one of 0, 1, x and z for each
// bit, the highest first.
type Change struct {
	Time  float64 `json:"time"`
	Value string  `json:"value"`
}

var (
	timescale    = regexp.MustCompile(`^(1|10|100)(s|ms|us|ns|ps|fs)$`)
	femtoseconds = map[string]float64{"s": 1e15, "ms": 1e12, "us": 1e9, "ns": 1e6, "ps": 1e3, "fs": 1}
	// levels maps VHDL's nine levels to Verilog's four.
	levels = strings.NewReplacer("u", "x", "w", "x", "-", "x", "l", "0", "h", "1")
)

type vcdParser struct {
	words []string
	waves Waves
	// signals holds the signals of each identifier code.
	signals   map[string][]int
	named     map[string]bool
	tick      float64
	remaining int
}

// ParseVCD reads a value change dump. Of signals that share a name it keeps
// the first, since simulators list a port once on each side.
func ParseVCD(text string) (*Waves, error) {
	if len(text) > maxVCDBytes {
		return nil, errTooLong
	}
	p := &vcdParser{
		words: strings.Fields(text), signals: map[string][]int{}, named: map[string]bool{},
		tick: femtoseconds["ns"], remaining: maxVCDBytes,
	}
	for len(p.words) > 0 {
		word := p.next()
		if err := p.read(word); err != nil {
			return nil, fmt.Errorf("cannot read the waveform at %.40q: %w", word, err)
		}
	}
	if len(p.waves.Signals) == 0 {
		return nil, errors.New("the waveform declares no signal; is it a VCD file?")
	}
	return &p.waves, nil
}

var errTooLong = fmt.Errorf("the waveform takes more than %d MiB; record a shorter test", maxVCDBytes>>20)

func (p *vcdParser) next() (word string) {
	if len(p.words) > 0 {
		word, p.words = p.words[0], p.words[1:]
	}
	return word
}

func (p *vcdParser) read(word string) error {
	switch word[0] {
	case '$':
		return p.readSection(word)
	case '#':
		ticks, err := strconv.ParseUint(word[1:], 10, 64)
		now := float64(ticks) * p.tick / femtoseconds["ns"]
		if err != nil || now < p.waves.End {
			return errors.New("times must be whole numbers, in order")
		}
		p.waves.End = now
		return nil
	case 'b', 'B':
		return p.change(p.next(), word[1:])
	case 'r', 'R':
		p.next() // Real numbers have no bits to draw.
		return nil
	}
	return p.change(word[1:], word[:1])
}

func (p *vcdParser) readSection(keyword string) error {
	if keyword == "$end" || strings.HasPrefix(keyword, "$dump") {
		return nil
	}
	end := slices.Index(p.words, "$end")
	if end < 0 {
		return errors.New("$end is missing")
	}
	body := p.words[:end]
	p.words = p.words[end+1:]
	switch keyword {
	case "$timescale":
		parts := timescale.FindStringSubmatch(strings.Join(body, ""))
		if parts == nil {
			return errors.New("expected a time such as 1 ns")
		}
		factor, _ := strconv.ParseFloat(parts[1], 64)
		p.tick = factor * femtoseconds[parts[2]]
	case "$var":
		return p.declare(body)
	}
	return nil
}

func (p *vcdParser) declare(body []string) error {
	if len(body) < 4 {
		return errors.New("expected a type, a width, a code and a name")
	}
	width, err := strconv.Atoi(body[1])
	if err != nil || width < 1 || width > maxSignalWidth {
		return fmt.Errorf("the width must be from 1 to %d", maxSignalWidth)
	}
	code := body[2]
	name, _, _ := strings.Cut(body[3], "[")
	signals := p.signals[code]
	if !p.named[name] {
		p.named[name] = true
		signals = append(signals, len(p.waves.Signals))
		p.waves.Signals = append(p.waves.Signals, Signal{Name: name, Width: width, Changes: []Change{}})
	}
	p.signals[code] = signals
	return nil
}

func (p *vcdParser) change(code, bits string) error {
	bits = levels.Replace(strings.ToLower(bits))
	signals, declared := p.signals[code]
	if !declared || bits == "" || strings.Trim(bits, "01xz") != "" {
		return errors.New("expected a value of a declared signal")
	}
	// A short value is extended by its first bit, but by 0 if that is 1.
	padding := strings.Replace(bits[:1], "1", "0", 1)
	for _, index := range signals {
		signal := &p.waves.Signals[index]
		if len(bits) > signal.Width {
			return fmt.Errorf("%s has only %d bits", signal.Name, signal.Width)
		}
		const changeOverhead = 24
		if p.remaining -= signal.Width + changeOverhead; p.remaining < 0 {
			return errTooLong
		}
		value := strings.Repeat(padding, signal.Width-len(bits)) + bits
		if last := len(signal.Changes) - 1; last >= 0 && signal.Changes[last].Time == p.waves.End {
			signal.Changes = signal.Changes[:last]
		}
		if last := len(signal.Changes) - 1; last < 0 || signal.Changes[last].Value != value {
			signal.Changes = append(signal.Changes, Change{Time: p.waves.End, Value: value})
		}
	}
	return nil
}
