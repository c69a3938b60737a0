// The risk-state graph, for every page that shows one.
export { GraphDifference } from './GraphDifference'
export { Legend } from './Legend'
export { Meanings } from './Meanings'
export { PathGraph, useGraph, useTrace, type TraceSource } from './PathGraph'
export { Phases } from './phases'
export { RiskGraph } from './RiskGraph'
export type { GraphExtension, Mark, Marks, Overlay, Selection } from './types'
export { Guard, Readings, showReadings } from './values'
