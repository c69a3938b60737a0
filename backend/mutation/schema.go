package mutation

// schemaStatus maps outcomes to the schema's, which knows no equivalent mutants.
var schemaStatus = map[Outcome]string{Killed: "Killed", Equivalent: "Ignored", Survived: "Survived"}

// InReportSchema returns the report in the form of mutation-testing-report-schema,
// ready to be written as JSON. The source is that of the file with that name.
func (r *Report) InReportSchema(file, source string) any {
	type object = map[string]any
	mutants := make([]object, len(r.Mutants))
	for i, mutant := range r.Mutants {
		mutants[i] = object{
			"id": mutant.ID, "mutatorName": mutant.Operator, "replacement": mutant.Replacement, "status": schemaStatus[mutant.Outcome],
			"location": object{"start": mutant.Start, "end": mutant.End},
		}
		switch mutant.Outcome {
		case Killed:
			mutants[i]["killedBy"] = []string{mutant.KilledBy}
		case Equivalent:
			mutants[i]["statusReason"] = "Equivalent: proved over all reachable states and all inputs."
		case Survived:
			mutants[i]["statusReason"] = mutant.explainSurvival()
		}
	}
	return object{
		"schemaVersion": "2",
		"thresholds":    object{"high": 100, "low": 100},
		"framework":     object{"name": "Surety"},
		"files":         object{file: object{"language": "cpp", "source": source, "mutants": mutants}},
	}
}
