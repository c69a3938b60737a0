export { CodeView, type LineMark } from './CodeView'
export { DiffView } from './DiffView'
