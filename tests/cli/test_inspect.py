def facts(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_inspect_shows_the_whole_reading(run, write):
    path = write("Gene1,Gene2,Direction,Score\na,b,->,1\nb,c,|-,1\nc,c,->,1\n")
    done = run("inspect", path, "--problem", "path")
    assert (done.exit_code, done.stderr) == (0, "")
    assert {
        "Format: a table",
        "Tool: Reactome",
        "Size: 3 nodes, 3 edges, directed",
        "Direction: directed (as Reactome means it)",
        "Signs: 2 positive, 1 negative",
        "Also: 1 loop",
        "'Direction' oneway, sign",
        "'Score' unused",
        "line 3 c -> b (-) 1",
    } <= set(facts(done.stdout))


def test_inspect_takes_the_reading_options_and_standard_input(run):
    done = run("inspect", "-", "--undirected", "--columns", "weight=4", stdin="a b 1 2.5\n")
    assert {"Direction: undirected (as --undirected says)", "column 3 unused"} <= set(
        facts(done.stdout)
    )


def test_a_file_that_cannot_be_read_is_shown_as_it_is_stored(run, write):
    done = run("inspect", write("p,q,r,s\na,b,1,\x1b[31m\n"))
    assert (done.exit_code, facts(done.stdout)[1:]) == (2, ["p q r s", "a b 1 \\x1b[31m"])
    assert "--columns source=NAME" in done.stderr


def test_a_block_model_has_no_edges_to_show(run, example):
    done = run("inspect", example.with_name("pit.csv"), "--slope", 45)
    assert (done.exit_code, "13 x 9 x 6 blocks" in done.stdout) == (0, True)
