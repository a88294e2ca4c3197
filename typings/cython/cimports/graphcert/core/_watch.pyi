from graphcert.core._watch import Watch as Watch
