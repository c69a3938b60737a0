// What any page needs to let people review what it shows.
export { ReviewPanel } from './ReviewPanel'
export { useReview, type Subject } from './useReview'
