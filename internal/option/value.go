// Package option holds the values of flags. The command line, the variables and
// the settings file all set them through one function, and so are checked alike.
package option

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Form is the type of a value, as a settings file must write it.
type Form uint8

// The forms.
const (
	TextForm   Form = iota
	PathForm        // in a settings file, it is relative to that file
	SwitchForm      // true or false
	NumberForm
	ListForm // each text adds to it
)

// Value sets a variable from text.
type Value struct {
	Form  Form
	Set   func(text string) error
	Words []string // what it takes, if that is one of a few words
	// Text returns the variable as a command line would give it, and "" for the default. It may be nil.
	Text func() string
}

// Text takes any text.
func Text(target *string) Value {
	return Value{Text: func() string { return *target }, Set: func(text string) error {
		*target = text
		return nil
	}}
}

// Path takes a file's name.
func Path(target *string) Value {
	v := Text(target)
	v.Form = PathForm
	return v
}

// Switch takes true or false.
func Switch(target *bool) Value {
	set := func(text string) error {
		switch strings.ToLower(text) {
		case "true", "t", "1", "yes", "on":
			*target = true
		case "false", "f", "0", "no", "off":
			*target = false
		default:
			return errors.New("it must be true or false")
		}
		return nil
	}
	return Value{Form: SwitchForm, Set: set, Text: func() string {
		if *target {
			return "true"
		}
		return ""
	}}
}

// Number also takes 0, which stands for the default.
func Number(target *int, most int) Value {
	return Value{Form: NumberForm, Set: func(text string) error {
		n, err := strconv.Atoi(text)
		if err != nil || n < 0 || n > most {
			return fmt.Errorf("it must be a number from 1 to %d", most)
		}
		*target = n
		return nil
	}}
}

// Choice takes one of a few words.
func Choice[Word ~string](target *Word, choices ...Word) Value {
	words := stringsOf(choices)
	return Value{Words: words, Text: func() string { return string(*target) }, Set: func(text string) error {
		if !slices.Contains(words, text) {
			return fmt.Errorf("it must be one of %s", strings.Join(words, ", "))
		}
		*target = Word(text)
		return nil
	}}
}

// Checked returns v with a test of its variable after each setting.
func (v Value) Checked(check func() error) Value {
	set := v.Set
	v.Set = func(text string) error {
		if err := set(text); err != nil {
			return err
		}
		return check()
	}
	return v
}

func stringsOf[Word ~string](words []Word) []string {
	texts := make([]string, len(words))
	for i, word := range words {
		texts[i] = string(word)
	}
	return texts
}
