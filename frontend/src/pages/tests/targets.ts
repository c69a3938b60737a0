import type { artefact, pipeline } from '@/api'
import { targets as declaredTargets } from '@/api/generated'
import type { Standing } from '@/ui'

export interface Target {
  name: string
  /** The folder of its code. */
  language: string
  about: string
}

export const languageTitles: Record<string, string> = { cpp: 'C++', csharp: 'C#', verilog: 'Verilog', vhdl: 'VHDL' }

export const targets: Target[] = declaredTargets

export function languageOf(name: string): string | undefined {
  return targets.find((target) => target.name === name)?.language
}

export function isHardware(name: string): boolean {
  return ['verilog', 'vhdl'].includes(languageOf(name) ?? '')
}

/** What a run was to test: its targets, then the project's own implementations. */
export function subjectsOf(result: pipeline.Result): string[] {
  return [...new Set([...(result.options.targets ?? []), ...Object.keys(result.targets ?? {})])]
}

/** Somebody's own cyclic program has no variables to set, so it gets a suite of scans, which the list of tests does not hold. */
export function onScansOnly(result: pipeline.Result, name: string): boolean {
  return result.scan_suite !== undefined && !result.options.targets?.includes(name)
}

/** A pass lapses when it is out of date; anything worse stays in sight. */
export function standingOf(verdict: artefact.Verdict, outdated: boolean): Standing {
  return outdated && verdict === 'pass' ? 'outdated' : verdict
}
