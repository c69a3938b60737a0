package prism

// ConstantNames gives the names of the model's constants by the terms that stand
// for them, so that an expression can be shown as it was written.
func (m *Model) ConstantNames() map[*Term]string {
	names := map[*Term]string{}
	for _, constant := range m.Constants {
		if s := m.names.plain[constant.Name]; s != nil && s.term != nil && s.term.Type == Int && names[s.term] == "" {
			names[s.term] = constant.Name
		}
	}
	return names
}
