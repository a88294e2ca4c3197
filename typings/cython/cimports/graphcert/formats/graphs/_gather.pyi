from graphcert.formats.graphs._gather import Gatherer as Gatherer
