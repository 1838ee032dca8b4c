# An Open Job Description template that converts a sequence in chunks of frames. To run it here:
#   openjd run examples/openjd-convert.yaml -p "Input=plates/shot.####.exr" -p Output=work -p Frames=1001-1100
specificationVersion: jobtemplate-2023-09
extensions:
  - TASK_CHUNKING
name: Convert to {{Param.Space}}
parameterDefinitions:
  - name: Input
    type: PATH
    dataFlow: IN
    description: A frame pattern or a directory.
  - name: Output
    type: PATH
    objectType: DIRECTORY
    dataFlow: OUT
  - name: Frames
    type: STRING
    description: A range such as 1001-1100.
  - name: Space
    type: STRING
    default: ACEScg
  - name: ChunkSize
    type: INT
    default: 10
    minValue: 1
steps:
  - name: Convert
    parameterSpace:
      taskParameterDefinitions:
        - name: Frames
          type: CHUNK[INT]
          range: "{{Param.Frames}}"
          chunks:
            defaultTaskCount: "{{Param.ChunkSize}}"
            rangeConstraint: CONTIGUOUS
    script:
      actions:
        onRun:
          command: aces
          # A task that is run again keeps its finished frames, and redoes the others.
          args:
            - convert
            - "{{Param.Input}}"
            - --output={{Param.Output}}
            - --to={{Param.Space}}
            - --frames={{Task.Param.Frames}}
            - --skip-existing
