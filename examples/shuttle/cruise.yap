// The risk model starts here, because the shuttle starts in this activity.
Activity {
  desc "Driving along the route";
  include hazards;
  successor hold;
  successor off;
}
