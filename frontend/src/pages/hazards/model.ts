import type { editor, ide } from '@/api'

/** The modes of these names; one that the model lacks has only its name. */
export function modesOf(hazards: ide.Hazards, names: string[]): editor.ModeFields[] {
  return names.map((name) => hazards.modes.find((mode) => mode.fields.name === name)?.fields ?? { ...blankMode, name })
}

export const blankMode: editor.ModeFields = { name: '', description: '', event: '', cause: '', update: '', activity: '', safety_mode: '', costs: [] }

export const blankFactor: editor.FactorFields = {
  name: '', description: '', severity: '', probability: '', guard: '', detection: '', dependencies: [], scales: {},
}

export function targetOf(mode: editor.ModeFields): string {
  return [mode.safety_mode, mode.activity].filter(Boolean).join(', ')
}

export function listedIn({ kind, factors, least, most }: editor.Dependency): string {
  const count = kind !== 'requiresNOf' ? '' : most < 0 ? `at least ${least} of ` : `${least} to ${most} of `
  return count + factors.map((name) => (name === '*' ? 'all others' : name)).join(', ')
}

/** The number in a severity, which may be an interval; an expression counts as 0. */
export function severityOf(factor: editor.Factor): number {
  return Number(factor.fields.severity.replace(/^\[.*\.\.|\]$/g, '')) || 0
}
