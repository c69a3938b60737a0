Activity {
  desc "Waiting at the kerb";
  include hazards;
  successor cruise;
}
