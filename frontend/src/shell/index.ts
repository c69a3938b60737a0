// What a page needs from the shell.
export { go, goWithParams, href, hrefIn, setParams, sourceHref, useAddress, useParam } from './address'
export { useCommands, type Command } from './commands'
export { ensureSaved } from '@/saving'
export type { PageDefinition } from './pages'
export { Editable, OutOfDate, RunButton, RunGate, setOptions, startRun, useIsFixed, useProgress, useRun, useStatus, whyOutdated, type StageRun } from './project'
