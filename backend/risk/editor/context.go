package editor

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"surety/backend/diag"
	"surety/backend/risk/yap"
)

// context is the word at a place and what may stand there.
type context struct {
	word     string
	span     diag.Span
	roles    []role
	keywords []name
}

var (
	// commentOrString also matches those that are still open at the end.
	commentOrString = regexp.MustCompile(`"[^"]*"?|(?://|#).*\n?|(?s:/\*.*?(?:\*/|$))`)
	openList        = regexp.MustCompile(`(\w+)\s*\(([^()]*)$`)
	lastWord        = regexp.MustCompile(`(\w+)\s*(=?)\s*$`)
)

func (d *Document) contextAt(at diag.Pos) context {
	lines := strings.SplitAfter(d.text, "\n")
	if at.Line < 1 || at.Line > len(lines) {
		return context{}
	}
	line := []rune(strings.TrimSuffix(lines[at.Line-1], "\n"))
	inWord := func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }
	start := min(max(0, at.Column-1), len(line))
	end := start
	for start > 0 && inWord(line[start-1]) {
		start--
	}
	for end < len(line) && inWord(line[end]) {
		end++
	}
	c := context{word: string(line[start:end]), roles: expressionRoles,
		span: diag.Span{File: d.file, Start: diag.Pos{Line: at.Line, Column: start + 1}, End: diag.Pos{Line: at.Line, Column: end + 1}}}
	if d.syntax != nil {
		c.roles, c.keywords = expectedAfter(strings.Join(lines[:at.Line-1], "") + string(line[:start]))
	}
	return c
}

// expectedAfter looks only at the text before a place, which is all that is
// right while somebody types.
func expectedAfter(before string) ([]role, []name) {
	last, done := "", 0
	var code strings.Builder
	for _, at := range commentOrString.FindAllStringIndex(before, -1) {
		code.WriteString(before[done:at[0]] + " ")
		last, done = before[at[0]:at[1]], at[1]
		if isClosedString(last) {
			code.WriteString(`""`)
		}
	}
	code.WriteString(before[done:])
	inString := done == len(before) && strings.HasPrefix(last, `"`) && !isClosedString(last)
	inComment := strings.HasPrefix(last, "/*") && !strings.HasSuffix(last, "*/") ||
		(strings.HasPrefix(last, "//") || strings.HasPrefix(last, "#")) && !strings.HasSuffix(last, "\n")
	if inComment {
		return nil, nil
	}
	text := code.String()
	opening := strings.LastIndexByte(text, '{')
	if opening <= strings.LastIndexByte(text, '}') {
		var keywords []name
		for _, kind := range yap.BlockKinds {
			keywords = append(keywords, keyword(string(kind), "Opens a block."))
		}
		return nil, keywords
	}
	header := strings.Fields(text[strings.LastIndexAny(text[:opening], "};")+1 : opening])
	block, _ := yap.FindBlock(append(header, "")[0])
	statement := text[strings.LastIndexAny(text, "{;")+1:]
	if inString {
		return rolesInString(statement), nil
	}
	return expectedIn(block, statement)
}

func isClosedString(text string) bool {
	return utf8.RuneCountInString(text) > 1 && strings.HasPrefix(text, `"`) && strings.HasSuffix(text, `"`)
}

func previousWord(statement string) string {
	if match := lastWord.FindStringSubmatch(statement); match != nil {
		return strings.ToLower(match[1])
	}
	return ""
}

func rolesInString(statement string) []role {
	switch previousWord(statement) {
	case "desc", "description", "alias", "title", "note", "author":
		return nil
	case "mis":
		return []role{actionRole}
	case "validacts":
		return []role{activityRole}
	}
	return expressionRoles
}

func expectedIn(block yap.BlockKind, statement string) ([]role, []name) {
	words := strings.Fields(statement)
	if list := openList.FindStringSubmatch(statement); list != nil {
		return expectedInList(strings.ToLower(list[1]), list[2])
	}
	switch previousWord(statement) {
	case "include", "successor":
		return []role{fileRole}, nil
	case "partof", "embodiedby":
		return []role{itemRole}, nil
	case "mode":
		return []role{modeRole}, nil
	case "mis":
		return []role{actionRole}, nil
	case "type", "role":
		return nil, []name{
			keyword("DOMAIN", "A part of the world that takes turns with the controller."), keyword("AGENT", "A machine whose activity the controller sets."),
			keyword("CONTROLLER", "The supervisor, with its monVars and ctrVars."), keyword("HUMAN_OPERATOR", "A person with an activity."),
		}
	}
	switch {
	case block == yap.SettingsBlock && len(words) == 0:
		var keywords []name
		for _, setting := range yap.Settings {
			keywords = append(keywords, keyword(setting, "A setting."))
		}
		return nil, keywords
	case block == yap.ActivityBlock:
		return nil, keywordsOf(yap.DirectiveEntry)
	case block == yap.FactorBlock && len(words) == 0:
		return []role{factorRole}, nil
	case block == yap.FactorBlock:
		return nil, keywordsOf(yap.FactorEntry)
	case block == yap.LoopBlock && len(words) == 0:
		return []role{itemRole, formulaRole}, []name{keyword("mode", "Declares a detection, a mitigation or a resumption.")}
	case block == yap.LoopBlock && strings.EqualFold(words[0], "mode"):
		return nil, keywordsOf(yap.ModeEntry)
	case block == yap.LoopBlock:
		return nil, keywordsOf(yap.ItemEntry)
	case block == yap.WeightsBlock:
		return []role{actionRole, safetyModeRole, factorRole}, nil
	}
	return nil, nil
}

func expectedInList(directive, list string) ([]role, []name) {
	switch {
	case directive == "target" && previousWord(list) == yap.ActivityScale:
		return []role{activityRole}, nil
	case directive == "target" && previousWord(list) == yap.ModeScale:
		return []role{safetyModeRole}, nil
	case directive == "target":
		return nil, []name{keyword(yap.ActivityScale, "The activity to switch to."), keyword(yap.ModeScale, "The safety mode to switch to.")}
	case directive == "poweredby", directive == "impacts":
		return []role{itemRole}, nil
	case strings.HasSuffix(directive, "by"), directive == "hasfunction":
		return []role{modeRole}, nil
	}
	return []role{factorRole}, nil
}
