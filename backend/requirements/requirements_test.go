package requirements

import (
	"archive/zip"
	"bytes"
	"reflect"
	"strings"
	"testing"
	"time"
)

var two = []Imported{{ID: "REQ-1", Text: "Stop within 100 ms, always."}, {ID: "REQ-2", Text: "Größe < 5 & ≥ 2"}}

const richReqIF = `<?xml version="1.0" encoding="ISO-8859-1"?>
<r:REQ-IF xmlns:r="http://www.omg.org/spec/ReqIF/20110401/reqif.xsd" xmlns:x="http://www.w3.org/1999/xhtml"><r:CORE-CONTENT><r:REQ-IF-CONTENT>
<r:SPEC-TYPES><r:SPEC-OBJECT-TYPE IDENTIFIER="t"><r:SPEC-ATTRIBUTES>
  <r:ATTRIBUTE-DEFINITION-STRING IDENTIFIER="a" LONG-NAME="ReqIF.ForeignID"/><r:ATTRIBUTE-DEFINITION-XHTML IDENTIFIER="b" LONG-NAME="ReqIF.Text"/>
  <r:ATTRIBUTE-DEFINITION-XHTML IDENTIFIER="c" LONG-NAME="ReqIF.ChapterName"/>
</r:SPEC-ATTRIBUTES></r:SPEC-OBJECT-TYPE></r:SPEC-TYPES>
<r:SPEC-OBJECTS>
  <r:SPEC-OBJECT IDENTIFIER="h"><r:VALUES><r:ATTRIBUTE-VALUE-XHTML><r:DEFINITION><r:ATTRIBUTE-DEFINITION-XHTML-REF>c</r:ATTRIBUTE-DEFINITION-XHTML-REF></r:DEFINITION>
    <r:THE-VALUE><x:div>Safety</x:div></r:THE-VALUE></r:ATTRIBUTE-VALUE-XHTML></r:VALUES></r:SPEC-OBJECT>
  <r:SPEC-OBJECT IDENTIFIER="o1"><r:VALUES>
    <r:ATTRIBUTE-VALUE-STRING THE-VALUE="REQ-1"><r:DEFINITION><r:ATTRIBUTE-DEFINITION-STRING-REF>a</r:ATTRIBUTE-DEFINITION-STRING-REF></r:DEFINITION></r:ATTRIBUTE-VALUE-STRING>
    <r:ATTRIBUTE-VALUE-XHTML><r:DEFINITION><r:ATTRIBUTE-DEFINITION-XHTML-REF>b</r:ATTRIBUTE-DEFINITION-XHTML-REF></r:DEFINITION>
    <r:THE-VALUE><x:div><x:p>Stop within <x:b>100</x:b> ms,</x:p><x:p>always.</x:p></x:div></r:THE-VALUE></r:ATTRIBUTE-VALUE-XHTML></r:VALUES></r:SPEC-OBJECT>
  <r:SPEC-OBJECT IDENTIFIER="o2" LONG-NAME="REQ-2"><r:VALUES>
    <r:ATTRIBUTE-VALUE-XHTML><r:DEFINITION><r:ATTRIBUTE-DEFINITION-XHTML-REF>b</r:ATTRIBUTE-DEFINITION-XHTML-REF></r:DEFINITION>
    <r:THE-VALUE><x:div>Größe &lt; 5 &amp; &#8805; 2</x:div></r:THE-VALUE></r:ATTRIBUTE-VALUE-XHTML></r:VALUES></r:SPEC-OBJECT>
</r:SPEC-OBJECTS></r:REQ-IF-CONTENT></r:CORE-CONTENT></r:REQ-IF>`

func exported(t testing.TB, ending string, list []Imported) string {
	t.Helper()
	var traced []Traced
	for _, r := range list {
		traced = append(traced, Traced{Imported: r, Kind: InWords, Verdict: "pass", Edges: []Link{{Edge: "e1", Tests: 3}}})
	}
	data, err := Export(ending, "A <press>", traced, time.Unix(0, 0))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func zipped(name, text string) string {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	file, _ := archive.Create(name)
	_, _ = file.Write([]byte(text))
	_ = archive.Close()
	return data.String()
}

func TestEveryFormatGivesTheSameRequirements(t *testing.T) {
	for name, text := range map[string]string{
		"plain.csv":  "id,text\nREQ-1,\"Stop within 100 ms, always.\"\nREQ-2,Größe < 5 & ≥ 2\n",
		"excel.csv":  "\ufeffsep=;\r\nSafety requirements;;\r\nPriority;Requirement text;Req. ID\r\n;;\r\nhigh;Stop within 100 ms, always.; REQ-1\r\n;;H-1\r\nlow;Größe < 5 & ≥ 2;REQ-2",
		"tabs.txt":   "Key\tDescription\nREQ-1\tStop within 100 ms, always.\nREQ-2\tGröße < 5 & ≥ 2\n",
		"rich.reqif": richReqIF, "rich.reqifz": zipped("module/a.reqif", richReqIF),
		"ours.reqif": exported(t, ".reqif", two), "ours.xlsx": exported(t, ".XLSX", two),
	} {
		if got, err := Read(name, []byte(text), Columns{}); err != nil || !reflect.DeepEqual(got, two) {
			t.Errorf("%s gives %q, %v", name, got, err)
		}
	}
}

func TestAUsersTextSurvivesEveryFormat(t *testing.T) {
	odd := []Imported{{ID: `a"<b>&'`, Text: "=SUM(A1)\n]]> '''"}}
	for _, ending := range []string{".reqif", ".xlsx"} {
		if got, err := Read("f", []byte(exported(t, ending, odd)), Columns{}); err != nil || !reflect.DeepEqual(got, odd) {
			t.Errorf("%s gives %q, %v", ending, got, err)
		}
	}
	if got, err := Decode("f", Encode(odd)); err != nil || !reflect.DeepEqual(got, odd) {
		t.Errorf("the project's file gives %q, %v", got, err)
	}
}

func TestWhatCannotBeReadIsRefusedWithItsPlace(t *testing.T) {
	for text, want := range map[string]string{
		"a,b\n1,2\n":                     "f:1: no row names both",
		"id,text\n1,Stop, then wait\n":   "f:2: this row has more cells",
		"id,text\n1,Stop\n,Go\n":         `f:3: the requirement "Go" has no id`,
		"id,text\n1,Stop\n1,Go\n":        `the id "1" is empty or given twice`,
		"id,text\n":                      "holds no requirement",
		"<REQ-IF>\n<a>\n</REQ-IF>":       "f:3: this is not ReqIF",
		"<html/>":                        "this is not ReqIF",
		"PK\x03\x04 and then it was cut": "cannot read this as a workbook",
	} {
		if _, err := Read("f", []byte(text), Columns{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, not %q", text, err, want)
		}
	}
}

func TestAChangedTextStaysMarkedUntilItIsAcceptedOrChangedBack(t *testing.T) {
	list, _ := Merge(nil, two)
	list, changes := Merge(list, []Imported{{ID: "REQ-1", Text: "Stop within 200 ms."}, {ID: "REQ-3", Text: "New."}})
	if want := (Changes{[]string{"REQ-3"}, []string{"REQ-1"}, []string{"REQ-2"}}); !reflect.DeepEqual(changes, want) {
		t.Errorf("the changes are %v", changes)
	}
	list, _ = Merge(list, []Imported{{ID: "REQ-1", Text: "Stop within 300 ms."}, {ID: "REQ-3", Text: "New.\n"}})
	if len(list) != 3 || list[0].Was != two[0].Text || list[1].Was != "" || list[2] != (Imported{"REQ-2", "", two[1].Text}) {
		t.Fatalf("after a second import: %q", list)
	}
	if back, _ := Merge(list, two); back[0] != two[0] || back[1] != two[1] {
		t.Errorf("changed back: %q", back)
	}
	list, _ = Accept(list, "REQ-2")
	if list, err := Accept(list, "REQ-1"); err != nil || len(list) != 2 || list[0].Was != "" {
		t.Errorf("accepted: %q, %v", list, err)
	}
	if _, err := Accept(list, "REQ-3"); err == nil {
		t.Error("a requirement that has not changed was accepted")
	}
}

func TestASourceNamesWholeIDs(t *testing.T) {
	for source, want := range map[string]bool{"REQ-1": true, "HA-2, REQ-1; rev. B": true, "See REQ-1.": true, "REQ-12": false, "REQ-1.2": false, "SYS-REQ-1": false} {
		if Names(source, "REQ-1") != want {
			t.Errorf("%q names REQ-1: %v", source, !want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{richReqIF, "id;text\n1;\"a\"\n", zipped("a.reqif", richReqIF)} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if list, err := Read("f", data, Columns{}); err == nil {
			if again, err := Decode("f", Encode(list)); err != nil || len(again) != len(list) {
				t.Errorf("%q is stored as %q, %v", list, again, err)
			}
		}
	})
}
