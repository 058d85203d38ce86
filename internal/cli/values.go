package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/redate/redate/rewrite"
)

// form is the type of a flag's value, as a settings file must write it.
type form uint8

const (
	textForm   form = iota
	pathForm        // in a settings file, it is relative to that file
	switchForm      // true or false
	numberForm
	listForm // each text adds to it
)

// value is the [pflag.Value] of every flag. The command line, the variables
// and the settings file all go through its set, and so are checked alike.
type value struct {
	form  form
	set   func(text string) error
	words []string // what it takes, if that is one of a few words

	group     string // its heading in --help
	inProject bool   // a discovered settings file may set it
}

func (v *value) Set(text string) error { return v.set(text) }

// String gives no default, as the usage texts state them.
func (v *value) String() string { return "" }

// Type tells pflag and cobra which flags take no value, and which may be repeated.
func (v *value) Type() string {
	switch v.form {
	case switchForm:
		return "bool"
	case listForm:
		return "stringArray"
	}
	return "string"
}

func textOf(target *string) *value {
	return &value{set: func(text string) error {
		*target = text
		return nil
	}}
}

func pathOf(target *string) *value {
	v := textOf(target)
	v.form = pathForm
	return v
}

func switchOf(target *bool) *value {
	return &value{form: switchForm, set: func(text string) error {
		switch strings.ToLower(text) {
		case "true", "t", "1", "yes", "on":
			*target = true
		case "false", "f", "0", "no", "off":
			*target = false
		default:
			return errors.New("it must be true or false")
		}
		return nil
	}}
}

// numberOf also takes 0, which stands for the default.
func numberOf(target *int, most int) *value {
	return &value{form: numberForm, set: func(text string) error {
		n, err := strconv.ParseInt(text, 0, 32)
		if err != nil || n < 0 || int(n) > most {
			return fmt.Errorf("it must be a number from 1 to %d", most)
		}
		*target = int(n)
		return nil
	}}
}

func choiceOf[Word ~string](target *Word, choices ...Word) *value {
	words := stringsOf(choices)
	return &value{words: words, set: func(text string) error {
		if !slices.Contains(words, text) {
			return fmt.Errorf("it must be one of %s", strings.Join(words, ", "))
		}
		*target = Word(text)
		return nil
	}}
}

func stringsOf[Word ~string](words []Word) []string {
	texts := make([]string, len(words))
	for i, word := range words {
		texts[i] = string(word)
	}
	return texts
}

func languageOf(target *string) *value {
	return &value{set: func(tag string) error {
		*target = tag
		return rewrite.Options{Lang: tag}.Validate()
	}}
}

// shard is one part of a split job. The zero value is the whole job.
type shard struct{ part, parts int }

func (s shard) String() string {
	if s.parts == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.part, s.parts)
}

func shardOf(target *shard) *value {
	return &value{set: func(text string) error {
		if text == "" {
			*target = shard{}
			return nil
		}
		i, n, _ := strings.Cut(text, "/")
		part, partErr := strconv.Atoi(i)
		parts, partsErr := strconv.Atoi(n)
		if partErr != nil || partsErr != nil || part < 0 || part >= parts {
			return errors.New("it must be I/N with I counted from zero, such as 0/4 to 3/4")
		}
		*target = shard{part, parts}
		return nil
	}}
}
